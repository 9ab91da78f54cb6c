#!/usr/bin/env bash
# Builds what Package.swift needs on a Mac: the Rust core as an XCFramework for iPhones and for
# the Simulator, and its generated Swift glue. Both go into bindings/swift/Generated, with the
# notices of the maps. --no-interests leaves out the interests map and the numbering plans.
set -euo pipefail
cd "$(dirname "$0")/.."
. .ci/bindings.sh

case "$#:${1:-}" in
    0:) ;;
    1:--no-interests) NSUM_FEATURES=ffi ;;
    *)
        echo "usage: $0 [--no-interests]" >&2
        exit 2
        ;;
esac

device=aarch64-apple-ios
simulators=(aarch64-apple-ios-sim x86_64-apple-ios)
generated=bindings/swift/Generated
target_dir=${CARGO_TARGET_DIR:-target}
work=$target_dir/xcframework
# The same as `platforms` in Package.swift.
export IPHONEOS_DEPLOYMENT_TARGET=15.0

missing=()
if ! xcodebuild -version >/dev/null 2>&1; then
    missing+=("xcodebuild: install Xcode 16 or later on a Mac, and choose it with xcode-select")
else
    for sdk in iphoneos iphonesimulator; do
        xcrun --sdk "$sdk" --show-sdk-path >/dev/null 2>&1 ||
            missing+=("the $sdk SDK: run xcodebuild -downloadPlatform iOS")
    done
fi
if ! command -v cargo >/dev/null; then
    missing+=("cargo: install Rust with rustup")
else
    for target in "$device" "${simulators[@]}"; do
        [[ -d $(rustc --print target-libdir --target "$target") ]] ||
            missing+=("Rust's $target target: run rustup target add $target")
    done
fi
if ((${#missing[@]})); then
    printf 'missing %s\n' "${missing[@]}" >&2
    exit 1
fi

library() {
    echo "$target_dir/$1/phone/libnsum.a"
}

for target in "$device" "${simulators[@]}"; do
    cargo rustc --locked --lib --profile phone --no-default-features --features "$NSUM_FEATURES" \
        --crate-type staticlib --target "$target"
done

rm -rf "$work" "$generated"
generate_bindings swift "$work/glue" "$(library "$device")"
# In a folder they cannot clash with another library's. Clang looks only in one of the module's name.
mkdir -p "$work/headers/NSumFFI" "$work/simulator" "$generated/NSumCore"
cp "$work/glue/NSumFFI.h" bindings/swift/module.modulemap "$work/headers/NSumFFI/"
cp "$work/glue/NSumCore.swift" "$generated/NSumCore/"
add_notices "$generated/Notices"

xcrun lipo -create "$(library "${simulators[0]}")" "$(library "${simulators[1]}")" -output "$work/simulator/libnsum.a"
xcodebuild -create-xcframework \
    -library "$(library "$device")" -headers "$work/headers" \
    -library "$work/simulator/libnsum.a" -headers "$work/headers" \
    -output "$generated/NSumFFI.xcframework"
echo "Done. In Xcode, add $PWD as a local package. The files in $generated/Notices belong among your app's notices."
