"""Draw the picture of a 3-, a 4- and a 5-truss for docs/choosing.md."""

import sys

import networkx as nx
from matplotlib.figure import Figure

from rics_neo4j.show.drawing import COLORS

_PEOPLE = 7


def truss(k: int) -> nx.Graph:
    """Each person is tied to the next k - 1, which makes a k-truss that has no (k + 1)-truss in it."""
    graph = nx.power(nx.path_graph(_PEOPLE), k - 1)
    assert len(nx.k_truss(graph, k).edges) == len(graph.edges) and not nx.k_truss(graph, k + 1)
    return graph


def main(path: str) -> None:
    figure = Figure(figsize=(9, 3.1), layout="constrained")
    for k, axes in zip((3, 4, 5), figure.subplots(1, 3), strict=True):
        graph = truss(k)
        places, shared = nx.circular_layout(graph), list(nx.common_neighbors(graph, 0, 1))
        colors = [COLORS["seed"] if one < 2 else COLORS["target"] if one in shared else COLORS["path"] for one in graph]
        nx.draw_networkx(graph, places, ax=axes, with_labels=False, node_color=colors, node_size=140, edge_color="#bbb")
        triangles = [(end, friend) for end in (0, 1) for friend in shared]
        nx.draw_networkx_edges(graph, places, triangles, ax=axes, edge_color=COLORS["target"], width=1.5)
        nx.draw_networkx_edges(graph, places, [(0, 1)], ax=axes, edge_color=COLORS["seed"], width=3)
        axes.set_title(f"k = {k}: friends share at least {k - 2} more", fontsize=11)
        axes.set_aspect("equal")
        axes.set_axis_off()
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    main(sys.argv[1])
