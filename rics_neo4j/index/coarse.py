"""Shrink a large network before METIS splits it: users join small clusters, and those are split in their place.

METIS would do the same itself, but in many more steps, each over all ties. This is label propagation with a limit on
a cluster's size (Meyerhenke, Sanders and Schulz 2014).
"""

import numpy as np

from rics_neo4j.index import metis
from rics_neo4j.kernels.arrays import Ints, starts_of
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.model.network import pair_ends, pair_keys

_CLUSTERS_PER_PART = 32
_MAX_CLUSTER = 128
_ROUNDS = 3


def split(ties: Ties, parts: int) -> Ints:
    users = len(ties.starts) - 1
    limit = min(_MAX_CLUSTER, users // (parts * _CLUSTERS_PER_PART))
    if limit < 2:
        return metis.split(ties, parts)
    _, clusters, sizes = np.unique(cluster(ties, limit), return_inverse=True, return_counts=True)
    clusters = clusters.astype(np.int32)
    own, other = np.repeat(clusters, np.diff(ties.starts)), clusters[ties.neighbors]
    keys, counts = np.unique(pair_keys(own[own != other], other[own != other], directed=True), return_counts=True)
    owners, neighbors = pair_ends(keys)
    between = Ties(starts_of(np.bincount(owners, minlength=len(sizes))), neighbors)
    return metis.split(between, parts, vweights=sizes, eweights=counts)[clusters]


@kernel
def cluster(ties: Ties, limit: int) -> Ints:
    """Cluster the users by label propagation.

    Each user moves to the cluster that has most of their neighbors, and room.
    """
    users = len(ties.starts) - 1
    label, size, votes = np.arange(users).astype(np.int32), np.ones(users, np.int32), np.zeros(users, np.int32)
    for _ in range(_ROUNDS):
        for user in range(users):
            neighbors, best = ties.neighbors[ties.starts[user] : ties.starts[user + 1]], label[user]
            for other in neighbors:
                votes[label[other]] += 1
            for other in neighbors:
                if votes[label[other]] > votes[best] and size[label[other]] < limit:
                    best = label[other]
            for other in neighbors:
                votes[label[other]] = 0
            size[label[user]] -= 1
            size[best] += 1
            label[user] = best
    return label
