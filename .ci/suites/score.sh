#!/usr/bin/env bash
# The support filter's targets, on the public list of hobbies and on the colonies; the heap that
# scoring takes; and that the figures can still be drawn.
. .ci/lib.sh
need_packages wordnet-base python3-venv
need_python matplotlib

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

run() { cargo run --quiet --locked --release -p nsum-measure --bin "$1" -- "${@:2}"; }

run measure_matches "$NSUM_SHARED/data/hobbies.txt"
run measure_matches "$NSUM_SHARED/data/hobbies.txt" --level 3 --common 0,2,3,5 --pairs 50
run measure_scoring
cargo run --quiet --locked --release --example colonies -- --svg "$out/colonies.svg"
python tools/figures/draw.py --messages 3 --out "$out"
