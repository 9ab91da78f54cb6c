#!/usr/bin/env bash
# The core's tests, with the vectors and the golden bytes, as ARM64 under qemu: on a processor with
# every extension, and on a Cortex-A53, which has none.
#
# With `armv7` as the argument they run as 32-bit ARM instead. That also builds the standard library.
# With `armv7 golden`, only the maps' golden values are checked.
. .ci/lib.sh
. .ci/chroot.sh

case ${1:-arm64} in
arm64)
    cargo=cross_cargo target=aarch64-unknown-linux-gnu processors=(max cortex-a53)
    ;;
armv7)
    cargo=cross_cargo_with_std target=armv7-unknown-linux-gnueabihf processors=(cortex-a7)
    need_chroot_packages gcc-arm-linux-gnueabihf libc6-dev-armhf-cross
    ;;
*)
    echo "usage: $0 [arm64|armv7] [golden]" >&2
    exit 2
    ;;
esac

# Every area but those that no phone runs.
areas=()
for main in tests/*/main.rs; do
    area=$(basename "$(dirname "$main")")
    [[ $area =~ ^(audit|cli|desktop|simulator)$ ]] || areas+=(--test "$area")
done

run_tests() {
    "$cargo" test --locked --quiet --no-fail-fast --target "$target" --no-default-features --features interests,simulator "$@"
}

for QEMU_CPU in "${processors[@]}"; do
    echo "$target on $QEMU_CPU"
    if [[ ${2:-} == golden ]]; then
        run_tests --test map -- golden::
        continue
    fi
    # Nothing tells the kernel to start an ARM child process under qemu. The driver's scenarios
    # repeat whole exchanges hundreds of times, which takes too long here.
    run_tests --lib "${areas[@]}" -- --skip child_process --skip nearby::tests::
    run_tests --lib -- nearby::tests::meetings::two_phones_meet
done
