#!/usr/bin/env bash
# The checkout against the first release: they meet, its stores open, and its APIs are all still there.
# Arguments go to `cargo test`.
. .ci/lib.sh

readonly RELEASE=6bd78c29881d7cb2e7be287f8a02b289b9db499b SOURCE=target/released TESTS=tests/released
readonly LISTINGS=(api.txt bindings/kotlin/nsum.api bindings/swift/api.txt)

# lost_lines OLD NEW. A line that has moved is lost too, since its place names its owner.
lost_lines() {
    diff --minimal --old-line-format=%L --new-line-format= --unchanged-line-format= "$1" "$2" || (($? == 1))
}

check_listings() {
    local listing lost
    for listing in "${LISTINGS[@]}"; do
        lost=$(lost_lines "$SOURCE/$listing" "$listing")
        if [[ -n $lost ]]; then
            printf '%s has lost these lines of the release:\n%s\n' "$listing" "$lost" >&2
            return 1
        fi
        echo "$listing has every line of the release, and $(lost_lines "$listing" "$SOURCE/$listing" | wc -l) more"
    done
}

# The files get the date of the commit, so a second run compiles none of them again.
extract_release() {
    if ! git cat-file -e "$RELEASE^{commit}"; then
        echo "this clone lacks the release. Run: git fetch --unshallow" >&2
        return 1
    fi
    rm -rf "$SOURCE"
    mkdir -p "$SOURCE"
    git archive "$RELEASE" | tar -x -C "$SOURCE"
    # Cargo takes two packages of one name and version for the same.
    sed -i 's/^name = "nsum"$/name = "nsum-released"/' "$SOURCE/Cargo.toml"
}

extract_release
check_listings
# The dependencies are the checkout's versions, and are built once for both.
cp Cargo.lock "$TESTS/Cargo.lock"
# The lint suite cannot reach this package, so clippy stands in for its compiler.
RUSTC_WORKSPACE_WRAPPER=$(command -v clippy-driver) \
    cargo test --manifest-path "$TESTS/Cargo.toml" --target-dir "${CARGO_TARGET_DIR:-target}" "$@"
