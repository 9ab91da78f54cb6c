"""k-means, for the anchors and for the codebooks."""

import numpy as np

from .arrays import Floats, Ints, unit

ROUNDS = 10


def directions(
    vectors: Floats, fixed: Floats, count: int, random: np.random.Generator
) -> Floats:
    """Adds `count` centres to the fixed ones, for the unit vectors that those do not serve."""
    distance = (1 - (vectors @ fixed.T).max(axis=1)).astype(np.float64) ** 2
    centres = vectors[
        random.choice(len(vectors), count, replace=False, p=distance / distance.sum())
    ]
    for _ in range(ROUNDS):
        nearest = (vectors @ np.concatenate([centres, fixed]).T).argmax(axis=1)
        sums = np.concatenate([centres * 1e-3, fixed])
        np.add.at(sums, nearest, vectors)
        centres = unit(sums[:count])
    return centres


def codebook(points: Floats, random: np.random.Generator) -> Floats:
    """The 256 points that stand best for all."""
    centres = points[random.choice(len(points), 256, replace=False)]
    for _ in range(ROUNDS):
        nearest = codes(points, centres)
        sums = centres * 1e-3
        np.add.at(sums, nearest, points)
        centres = (sums / (np.bincount(nearest, minlength=256)[:, None] + 1e-3)).astype(
            np.float32
        )
    return centres


def codes(points: Floats, centres: Floats) -> Ints:
    nearest: Ints = (points @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1)
    return nearest
