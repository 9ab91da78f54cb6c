#!/usr/bin/env bash
# Installs nsum outside the checkout, from its package and from a git URL, as a command and as a
# dependency. Each must find the paper's 11 shared keys on the embedded map.
. .ci/lib.sh

readonly MAX_PACKAGE_BYTES=10000000
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Takes a crate, and the folder to unpack its package into.
unpack() {
    local package
    package=$(ls target/package/"$1"-[0-9]*.crate)
    echo "the package of $1 has $(stat -c %s "$package") bytes"
    (($(stat -c %s "$package") <= MAX_PACKAGE_BYTES))
    mkdir "$scratch/$2"
    tar -xzf "$package" -C "$scratch/$2" --strip-components 1
}
cargo package --quiet --locked --no-verify -p nsum-interests -p nsum
unpack nsum package
unpack nsum-interests data
ls "$scratch"/package/{LICENSE-MIT,LICENSE-APACHE,README.md,src/map/wordnet/LICENSE} "$scratch/data/NOTICE" >/dev/null
# The data crate's package stands in for the registry's copy, which a published nsum would fetch.
printf '[patch.crates-io]\nnsum-interests = { path = "%s" }\n' "$scratch/data" >"$scratch/patch.toml"
patch=(--config "$scratch/patch.toml")

# Cargo cannot fetch from a shallow clone, which the checkout may be.
git init --quiet "$scratch/repository"
git archive HEAD | tar -xC "$scratch/repository"
git -C "$scratch/repository" add --all
git -C "$scratch/repository" -c user.name=ci -c user.email=ci@example.invalid commit --quiet --message copy

# The four builds share their dependencies, and nothing here needs speed.
export CARGO_TARGET_DIR=$scratch/target CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
cd "$scratch"

as_command() {
    cargo install --quiet --locked --debug --force --root . "$@"
    bin/nsum encrypt --text "laser reheat espresso" -o peer.nsum
    bin/nsum match --text "laser reheat cappuccino" peer.nsum --json | grep -E '"shared_keys": ?11,'
    bin/nsum encrypt --map interests --level 1 --text Wandern -o peer.nsum
    bin/nsum match --map interests --text hiking peer.nsum | grep -F "hiking (the same)"
}

as_dependency() {
    rm -rf app
    cargo new --quiet --vcs none app
    cp "$checkout/Cargo.lock" app/
    # The README's first Rust block is a whole program.
    awk '/^```$/ && inside { exit } inside { print } /^```rust$/ { inside = 1 }' "$checkout/README.md" >app/src/main.rs
    (cd app && cargo add --quiet --no-default-features "$@" && cargo run --quiet) | grep -F "11 shared keys"
}

cargo update --quiet --manifest-path package/Cargo.toml "${patch[@]}" nsum-interests
as_command --path package "${patch[@]}"
as_command --git "file://$scratch/repository" nsum
as_dependency --path ../package
as_dependency --git "file://$scratch/repository" nsum
