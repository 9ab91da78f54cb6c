#!/usr/bin/env bash
# Formatters, linters and type checkers. Kotlin's and Swift's run in their own suites.
. .ci/lib.sh
need_packages shellcheck python3-venv pkg-config
need_python ruff mypy matplotlib

git ls-files -z '*.rs' | xargs -0 rustfmt --check --edition 2024
cargo clippy --locked --all-targets --all-features -- --deny warnings
cargo clippy --locked --no-default-features --features ffi -- --deny warnings

git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck --external-sources
ruff check .
ruff format --check .
# The Bumble peer is checked in its own suite, beside its dependencies.
git ls-files -z '*.py' ':!tests' | xargs -0 -n 1 mypy --strict --ignore-missing-imports

# Each module may name only itself and those before it in ARCHITECTURE.md.
layers=(encoding error work map keys score circle blind store rank audit protocol nearby radio fuzz ffi)
for ((index = 0; index < ${#layers[@]} - 1; index++)); do
    later=$(IFS='|' && echo "${layers[*]:index+1}")
    if git grep -nE "crate::($later)\b" -- "src/${layers[index]}"{.rs,/} ':!*/tests/*' ':!*/tests.rs'; then
        echo "${layers[index]} uses a module that comes after it" >&2
        exit 1
    fi
done
