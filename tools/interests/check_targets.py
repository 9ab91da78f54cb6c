"""Reads the figures that measure_interests.py prints, and fails if one misses its target."""

import sys

AT_LEAST = {
    "typed, related": 70,
    "translations": 70,
    "aliases": 65,
    "topic and its parent": 47,
}
AT_MOST = {
    "typed, trap": 20,
    "unrelated topics": 0.5,
    "unrelated topics, translated": 0.5,
    "named in a meeting of unrelated people": 0.35,
}


def main() -> None:
    rows = (line.strip().rpartition(": ") for line in sys.stdin)
    figures = {name: float(figure.removesuffix("%")) for name, _, figure in rows}
    missed = [name for name, least in AT_LEAST.items() if figures[name] < least]
    missed += [name for name, most in AT_MOST.items() if figures[name] > most]
    if missed:
        sys.exit(f"missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
