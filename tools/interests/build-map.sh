#!/usr/bin/env bash
# Builds an interests map, in a Python environment of its own. `--help` lists the flags.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
environment=${NSUM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/nsum}/interests-python
if ! cmp -s "$here/requirements.txt" "$environment/requirements.txt"; then
    python3 -m venv "$environment"
    "$environment/bin/pip" install -q --disable-pip-version-check -r "$here/requirements.txt"
    cp "$here/requirements.txt" "$environment"
fi
HF_HUB_DISABLE_TELEMETRY=1 TOKENIZERS_PARALLELISM=false PYTHONPATH=$here \
    exec "$environment/bin/python" -B -P -m builder "$@"
