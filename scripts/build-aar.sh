#!/usr/bin/env bash
# Builds the Android library for arm64-v8a, armeabi-v7a and x86_64, checks it, and publishes it to
# the local Maven repository as nsum:nsum-android.
#
#   scripts/build-aar.sh               build, check and publish
#   scripts/build-aar.sh --jvm         build target/nsum-jvm.jar for this computer, with no Android tools
#   scripts/build-aar.sh --check FILE  only check the 16 KB alignment of the libraries in an AAR or APK
#
# --no-interests, as the first argument, leaves out the interests map and the numbering plans.
set -euo pipefail

readonly MIN_API=26 PAGE_BYTES=16384 MODULE=bindings/kotlin
readonly ABIS=(arm64-v8a armeabi-v7a x86_64)
readonly TARGETS=(aarch64-linux-android armv7-linux-androideabi x86_64-linux-android)
missing=() has_interests=true

main() {
    if [[ ${1:-} == --no-interests ]]; then
        has_interests=false
        shift
    fi
    case "$#:${1:-}" in
        0:) build_aar ;;
        1:--jvm) build_jar ;;
        2:--check) check_alignment "$2" ;;
        *)
            echo "usage: $0 [--no-interests] [--jvm | --check FILE]" >&2
            exit 2
            ;;
    esac
}

build_aar() {
    enter_checkout
    find_android_tools
    local index abi entry
    local staged=$MODULE/build/rust aar=$MODULE/build/outputs/aar/nsum-android-release.aar
    rm -rf "$staged"

    for index in "${!ABIS[@]}"; do
        abi=${ABIS[index]}
        cargo ndk --target "$abi" --platform "$MIN_API" \
            rustc --locked --lib --profile phone --no-default-features --features "$NSUM_FEATURES" --crate-type cdylib
        # The generator reads the symbols that stripping removes.
        NSUM_LIBRARY=${CARGO_TARGET_DIR:-target}/${TARGETS[index]}/phone/libnsum.so
        mkdir -p "$staged/jniLibs/$abi"
        "$(ndk_tool strip)" --strip-all -o "$staged/jniLibs/$abi/libnsum.so" "$NSUM_LIBRARY"
    done
    generate_bindings kotlin "$staged/glue"
    add_notices "$staged/resources/nsum"

    gradle --project-dir "$MODULE" assembleRelease
    for entry in proguard.txt $(printf 'jni/%s/libnsum.so ' "${ABIS[@]}"); do
        unzip -l "$aar" "$entry" >/dev/null || fail "$aar lacks $entry"
    done
    check_alignment "$aar"
    gradle --project-dir "$MODULE" publishToMavenLocal
    echo "built $aar"
}

build_jar() {
    enter_checkout
    need cargo "install Rust with rustup"
    need jar "install JDK 17 or later"
    need mvn "install Maven"
    need perl "install it"
    stop_if_missing
    # The folders that pom.xml names.
    local glue=target/kotlin/glue classes=target/kotlin/classes jar=target/nsum-jvm.jar
    rm -rf "$classes"

    build_library
    generate_bindings kotlin "$glue"
    mvn --batch-mode --quiet --file "$MODULE/pom.xml" compile
    add_notices "$classes/nsum"
    # JNA looks for a native library at the root of the class path.
    jar --create --file "$jar" -C "$classes" . -C "$(dirname "$NSUM_LIBRARY")" "$(basename "$NSUM_LIBRARY")"
    echo "built $jar"
}

enter_checkout() {
    cd "$(dirname "$0")/.."
    # shellcheck source=.ci/bindings.sh
    . .ci/bindings.sh
    "$has_interests" || NSUM_FEATURES=ffi
}

find_android_tools() {
    local target
    export ANDROID_HOME=${ANDROID_HOME:-${ANDROID_SDK_ROOT:-}}
    if [[ -z ${ANDROID_NDK_HOME:-} && -d $ANDROID_HOME/ndk ]]; then
        ANDROID_NDK_HOME=$(printf '%s\n' "$ANDROID_HOME"/ndk/* | sort -V | tail -n 1)
        export ANDROID_NDK_HOME
    fi
    need cargo "install Rust with rustup"
    need cargo-ndk "cargo install cargo-ndk --locked"
    for target in "${TARGETS[@]}"; do
        [[ -d $(rustc --print target-libdir --target "$target" 2>/dev/null) ]] ||
            missing+=("Rust's $target: rustup target add $target")
    done
    [[ -d $ANDROID_HOME ]] || missing+=("the Android SDK: set ANDROID_HOME to its folder")
    [[ -x $(ndk_tool strip) ]] || missing+=("the Android NDK: install it in the SDK Manager, or set ANDROID_NDK_HOME")
    need java "install JDK 17 or later"
    need gradle "install Gradle 8.14"
    need unzip "install it"
    need perl "install it"
    stop_if_missing
}

# A phone with 16 KB pages cannot load a 64-bit library whose segments are aligned to less.
check_alignment() {
    local archive=$1 readelf entry library alignment checked=0
    readelf=$(command -v "$(ndk_tool readelf)" || echo readelf)
    need "$readelf" "install binutils, or set ANDROID_NDK_HOME"
    need unzip "install it"
    stop_if_missing
    [[ -f $archive ]] || fail "there is no file $archive"
    for entry in $(unzip -Z1 "$archive" | grep -E '/(arm64-v8a|x86_64)/[^/]+\.so$'); do
        library=$(mktemp)
        unzip -p "$archive" "$entry" >"$library"
        alignment=$("$readelf" -lW "$library" | awk '$1 == "LOAD" { print $NF }' | xargs printf '%d\n' | sort -n | head -n 1)
        rm "$library"
        ((alignment >= PAGE_BYTES)) || fail "$entry is aligned to $alignment bytes, and needs $PAGE_BYTES"
        checked=$((checked + 1))
    done
    ((checked)) || fail "$archive holds no 64-bit library"
    echo "$checked libraries in $(basename "$archive") are aligned to 16 KB"
}

ndk_tool() {
    local found=("${ANDROID_NDK_HOME:-}"/toolchains/llvm/prebuilt/*/bin/"llvm-$1")
    echo "${found[0]}"
}

# need COMMAND REMEDY
need() {
    command -v "$1" >/dev/null || missing+=("$1: $2")
}

# Names all that is missing at once, each with its remedy.
stop_if_missing() {
    ((${#missing[@]} == 0)) || fail "these are missing:$(printf '\n  %s' "${missing[@]}")"
}

fail() {
    echo "build-aar: $1" >&2
    exit 1
}

main "$@"
