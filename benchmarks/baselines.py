"""What the product is measured against: SciPy, and the paper's competitors. All start from a graph in memory."""

import random
import time
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.sparse import csgraph, csr_array

from benchmarks.harness import Workload
from rics_neo4j import Query
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network
from rics_neo4j.kernels.arrays import Floats


class InMemory:
    def __init__(self, workload: Workload) -> None:
        folder = workload.folder
        network = read_network(folder / "edges.csv", folder / "users.csv", ReadOptions(directed=workload.directed))[0]
        self.numbers = {user: number for number, user in enumerate(network.ids)}
        self._keywords = list(map(set, network.keywords))
        edges = np.column_stack([network.sources, network.targets, network.probabilities])
        if not workload.directed:
            edges = np.concatenate([edges, edges[:, [1, 0, 2]]])
        ends = edges[:, :2].T.astype(np.int32)
        self._forward = csr_array((-np.log(edges[:, 2]) + 1e-300, tuple(ends)), shape=(len(network.ids),) * 2)
        self.fades = float(np.square(edges[:, 2]).sum()) <= len(network.ids)
        """Whether influence dies out faster than paths multiply, as it does under weighted cascade."""
        self._backward = self._forward.T.tocsr()
        self._ties = self._forward + self._backward

    def weights(self, target: list[int]) -> Floats:
        """The SciPy baseline: one Dijkstra a target user, summed. It does not search."""
        total = np.zeros(len(self.numbers))
        for user in target:
            total += np.exp(-csgraph.dijkstra(self._backward, indices=user))
        return total

    def weight(self, user: int, target: list[int]) -> float:
        return float(np.exp(-csgraph.dijkstra(self._forward, indices=user)[target]).sum())

    def candidates(self, query: Query, target: list[int]) -> set[int]:
        return {user for user, own in enumerate(self._keywords) if not own.isdisjoint(query.keywords)} - set(target)

    def breadth_first(self, query: Query, target: list[int], sample: int) -> float:
        """The paper's baseline: score the truss in every user's ball. Returns its seconds, estimated from a sample."""
        candidates = self.candidates(query, target)
        start = time.perf_counter()
        for center in random.Random(1).sample(range(len(self.numbers)), sample):
            ball = {center} & candidates
            for _ in range(query.radius):
                ball |= {other for user in ball for other in self.neighbors(user) if other in candidates}
            truss = nx.k_truss(nx.Graph((u, v) for u in ball for v in self.neighbors(u) if v in ball), query.k)
            # The paper does not say how it trims, so the first few members stand in, which favours the baseline.
            for member in list(truss)[: query.size] if center in truss else ():
                self.weight(member, target)
        return (time.perf_counter() - start) * len(self.numbers) / sample

    def seconds_a_user(self, target: list[int], sample: int) -> float:
        """The paper's relaxed competitors score each matching user ("without pruning"), or each user ("optimal")."""
        start = time.perf_counter()
        for user in random.Random(1).sample(range(len(self.numbers)), sample):
            self.weight(user, target)
        return (time.perf_counter() - start) / sample

    def arcs(self) -> Iterator[tuple[str, str, float]]:
        ids, arcs = list(self.numbers), self._forward.tocoo()
        return ((ids[u], ids[v], p) for u, v, p in zip(arcs.row, arcs.col, np.exp(-arcs.data).tolist(), strict=True))

    def neighbors(self, user: int) -> list[int]:
        return list(self._ties.indices[self._ties.indptr[user] : self._ties.indptr[user + 1]].tolist())
