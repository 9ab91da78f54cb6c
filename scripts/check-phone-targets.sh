#!/usr/bin/env bash
# Type-checks the phone build for Android and iOS, with neither platform's SDK.
#
# It uses rustup's targets where all three are installed. Otherwise it needs root on Debian 12,
# and builds the standard library from source in the CI's chroot.
set -euo pipefail
cd "$(dirname "$0")/.."

targets=(aarch64-linux-android armv7-linux-androideabi aarch64-apple-ios)
arguments=(check --locked --lib --no-default-features --features "ffi,interests,regions")
cargo=cargo

for target in "${targets[@]}"; do
    # This stands in for zstd-sys's build script, whose C code needs the platform's headers.
    arguments+=(--target "$target" --config "target.$target.zstd.rustc-link-lib=['zstd']")
    [[ -d $(rustc --print target-libdir --target "$target") ]] || cargo=cross_cargo_with_std
done

if [[ $cargo != cargo ]]; then
    if [[ $EUID -ne 0 || ! -e /etc/debian_version ]]; then
        echo "error: targets are missing. Run: rustup target add ${targets[*]}" >&2
        exit 1
    fi
    . .ci/lib.sh
    . .ci/chroot.sh
fi

"$cargo" "${arguments[@]}"
echo "the phone build type-checks for ${targets[*]}"
