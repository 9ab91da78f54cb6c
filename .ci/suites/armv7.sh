#!/usr/bin/env bash
# The maps' golden values as 32-bit ARM under qemu.
exec bash .ci/suites/arm64.sh armv7 golden
