"""Made-up networks: the paper's small worlds."""

from os import PathLike
from pathlib import Path

import numpy as np

from rics_neo4j.files.export import plan_export
from rics_neo4j.kernels.arrays import Floats
from rics_neo4j.model.network import Builder
from rics_neo4j.model.probability import GIVEN
from rics_neo4j.util.checks import check_choice, check_integer
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

DISTRIBUTIONS = ("uniform", "gaussian", "zipf")


def generate(
    folder: str | PathLike[str],
    *,
    users: int = 50_000,
    neighbors: int = 10,
    shortcuts: float = 0.251,
    domain: int = 20,
    keywords_per_user: int = 3,
    distribution: str = "uniform",
    seed: int = 0,
    overwrite: bool = False,
) -> list[Path]:
    """Write a Newman-Watts small world to edges.csv and users.csv in `folder`, and return those two paths.

    Users stand in a ring, each tied to the `neighbors` nearest, half on either side. Each such tie adds a
    random one with probability `shortcuts`. Probabilities are uniform in [0.5, 0.6). Each user draws
    `keywords_per_user` distinct keywords from k00, k01, ... by the `distribution`.

    >>> [path.name for path in rics_neo4j.generate("ring", users=100)]
    ['edges.csv', 'users.csv']
    """
    check_integer("users", users, 3, 100_000_000)
    check_integer("neighbors", neighbors, 2, min(users - 1, 10_000))
    check_integer("domain", domain, 1, 100_000)
    check_integer("keywords_per_user", keywords_per_user, 0, domain)
    check_integer("seed", seed, 0)
    check_choice("distribution", distribution, DISTRIBUTIONS)
    if not 0 <= shortcuts <= 1:
        raise ParameterError(f"{param('shortcuts')} is a probability, so it must be from 0 to 1, not {shortcuts}.")
    export = plan_export(Path(folder, "edges.csv"), Path(folder, "users.csv"), overwrite)
    draw = np.random.default_rng(seed)
    builder = Builder()
    odds = _odds(distribution, domain)
    for user in range(users):
        # The keywords whose exponential clocks ring first are a draw without replacement.
        chosen = np.argsort(draw.exponential(size=domain) / odds)[:keywords_per_user]
        builder.describe(builder.user(str(user)), keywords=[f"k{number:02}" for number in chosen.tolist()])
    ring = np.arange(users, dtype=np.int32)
    for step in range(1, neighbors // 2 + 1):
        builder.edges(ring, (ring + step) % users, draw.integers(50_000, 60_000, users) / 1e5)
        lucky = ring[draw.random(users) < shortcuts]
        builder.edges(
            lucky,
            draw.integers(users, size=len(lucky), dtype=np.int32),
            draw.integers(50_000, 60_000, len(lucky)) / 1e5,
        )
    return export(builder.finish(False, GIVEN)[0])


def _odds(distribution: str, domain: int) -> Floats:
    ranks = np.arange(domain, dtype=np.float64)
    if distribution == "gaussian":
        return np.exp(-0.5 * ((ranks - (domain - 1) / 2) / (domain / 6)) ** 2)
    return 1 / (ranks + 1) if distribution == "zipf" else np.ones(domain)
