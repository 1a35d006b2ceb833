"""A made-up network as users have it: hubs, circles of friends, and no probabilities."""

from pathlib import Path

import numpy as np

from rics_neo4j.kernels.arrays import Longs

_CIRCLES = {5: 0.7, 10: 0.4, 40: 0.06}
"""By the size of a circle, the chance of a tie between two of its members. Each user is in one circle of each size."""
_NEARBY = 3000
_FOLLOWED = 2.5
_KEYWORDS = 20


def write_social(folder: Path, users: int, seed: int = 0) -> None:
    """Write edges.csv and users.csv, with about seven ties a user. Ids say nothing of who is near whom."""
    draw = np.random.default_rng(seed)
    parts = [_circles(users, size, chance, draw) for size, chance in _CIRCLES.items()] + [_follows(users, draw)]
    ends = np.sort(draw.permutation(users)[np.concatenate(parts)], axis=1)
    keys = draw.permutation(np.unique((ends[:, 0] * users + ends[:, 1])[ends[:, 0] != ends[:, 1]]))
    folder.mkdir(parents=True)
    with (folder / "edges.csv").open("w", encoding="utf-8") as file:
        file.write("source,target\n")
        for some in np.array_split(keys, len(keys) // 100_000 + 1):
            file.writelines(f"{key // users},{key % users}\n" for key in some.tolist())
    keywords = (draw.zipf(1.3, (users, 3)) - 1) % _KEYWORDS
    with (folder / "users.csv").open("w", encoding="utf-8") as file:
        file.write("id,keywords\n")
        file.writelines(f"{user},k{a:02};k{b:02};k{c:02}\n" for user, (a, b, c) in enumerate(keywords.tolist()))


def _circles(users: int, size: int, chance: float, draw: np.random.Generator) -> Longs:
    """Shuffle users among those nearby, cut the row into circles, and tie some pairs in each."""
    shuffled = np.argsort(np.arange(users) + draw.normal(0, _NEARBY, users))
    circles = shuffled[: users - users % size].reshape(-1, size)
    pairs = np.transpose(np.triu_indices(size, 1))
    return np.concatenate([circles[draw.random(len(circles)) < chance][:, pair] for pair in pairs])


def _follows(users: int, draw: np.random.Generator) -> Longs:
    """Ties from anyone to the famous, whose degrees follow a power law with an exponent of about 2.5."""
    fame = draw.permutation(np.arange(1, users + 1) ** (-2 / 3))
    count = int(_FOLLOWED * users)
    return np.column_stack([draw.integers(users, size=count), draw.choice(users, count, p=fame / fame.sum())])
