#!/usr/bin/env bash
# The independent Bumble peer's own checks, and its meetings with the library over pipes. They meet
# on real BlueZ in tests/bluez.
. .ci/lib.sh
need_packages python3-venv
need_python ruff mypy pytest -r tests/bluez/peer/requirements.txt
[[ -x ${NSUM:-target/debug/nsum} ]] || cargo build --locked --bin nsum
cargo build --locked --example piped_phone

peer=tests/bluez/peer
ruff check "$peer"
ruff format --check "$peer"
mypy --config-file "$peer/mypy.ini" --strict --cache-dir "$NSUM_CACHE/mypy" "$peer/peer.py"
pytest -q -p no:cacheprovider "$peer"
