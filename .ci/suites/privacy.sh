#!/usr/bin/env bash
# The recommended settings against strangers and bystanders, on the public list of hobbies.
. .ci/lib.sh

cargo run --quiet --locked --release -p nsum-measure --bin measure_privacy -- "$NSUM_SHARED/data/hobbies.txt"
