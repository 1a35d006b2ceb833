"""Write a network so that importing it gives the same network."""

import csv
import gzip
import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from rics_neo4j.files.tables.delimited import COMMENT, EXPORT_HEADER, EXPORT_USER_HEADER, PADDING
from rics_neo4j.model.network import Network
from rics_neo4j.util.errors import DataError, ParameterError, listing
from rics_neo4j.util.escaping import guard_cell
from rics_neo4j.util.extras import require
from rics_neo4j.util.output import refuse_overwrite, replacing
from rics_neo4j.util.spelling import param

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def plan_export(path: Path, users: Path | None, overwrite: bool) -> Callable[[Network], list[Path]]:
    """Check the paths now, before the network is fetched or made. Returns the function that writes it."""
    named = re.fullmatch(r"(.*)(\.(csv|csv\.gz|graphml|graphml\.gz|parquet))", path.name, re.I)
    if not named:
        raise ParameterError(
            f"Cannot tell a format from the name {path}. End it in .csv, .graphml or .parquet; the first two may "
            "add .gz."
        )
    kind = named[3].lower().removesuffix(".gz")
    if kind == "graphml" and users:
        raise ParameterError(f"GraphML holds the users too. Leave {param('users')} out, or export to .csv.")
    paths = [path] if kind == "graphml" else [path, users or path.with_name(f"{named[1]}-users{named[2]}")]
    if len({path.resolve() for path in paths}) < len(paths):
        raise ParameterError(f"The edges and the users need a file each. Give {param('users')} another path.")
    refuse_overwrite(paths, overwrite)

    def export(network: Network) -> list[Path]:
        with ExitStack() as stack:
            drafts = [stack.enter_context(replacing(path)) for path in paths]
            {"csv": _write_csv, "graphml": _write_graphml, "parquet": _write_parquet}[kind](network, drafts)
        return paths

    return export


def _edges(network: Network, ids: list[str]) -> Iterator[tuple[str, str, float, str]]:
    kind = "Directed" if network.directed else "Undirected"
    for u, v, probability in zip(
        network.sources.tolist(), network.targets.tolist(), network.probabilities.tolist(), strict=True
    ):
        yield ids[u], ids[v], probability, kind


def _keyword_cell(keywords: tuple[str, ...]) -> str:
    """A user's keywords as one cell: joined by semicolons, or as JSON where a keyword could be taken for several."""
    plain = not any(re.search(r"[;|,\[\r\n\xa0]", keyword) or keyword != keyword.strip(PADDING) for keyword in keywords)
    return ";".join(keywords) if plain else json.dumps(keywords, ensure_ascii=False).replace("\xa0", "\\u00a0")


def _refuse_texts(texts: Iterable[str], is_lost: Callable[[str], object], title: str) -> None:
    if lost := next(filter(is_lost, texts), None):
        raise DataError(f"{title} cannot hold {listing([lost])} exactly. Export to .parquet, which can.")


def _write_csv(network: Network, paths: list[Path]) -> None:
    _refuse_texts(
        (*network.ids, *network.names),
        lambda text: text != text.strip(PADDING) or re.search("[\0\r\n\xa0]", text),
        "CSV",
    )
    _refuse_texts(network.ids, COMMENT.match, "CSV")  # Alone on a row, it reads as a comment.
    ids = list(map(guard_cell, network.ids))
    users = zip(
        ids, map(guard_cell, network.names), (guard_cell(_keyword_cell(own)) for own in network.keywords), strict=True
    )
    for path, header, rows in ((paths[0], EXPORT_HEADER, _edges(network, ids)), (paths[1], EXPORT_USER_HEADER, users)):
        opener: Any = gzip.open if path.suffix.lower() == ".gz" else open
        with opener(path, "wt", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header)
            writer.writerows(rows)


def _write_parquet(network: Network, paths: list[Path]) -> None:
    parquet, arrow = (require(module, "parquet", "Writing Parquet") for module in ("pyarrow.parquet", "pyarrow"))
    edges = list(zip(*_edges(network, network.ids), strict=True)) or [()] * 4
    parquet.write_table(arrow.table(edges, EXPORT_HEADER), paths[0])
    parquet.write_table(arrow.table([network.ids, network.names, network.keywords], EXPORT_USER_HEADER), paths[1])


def _write_graphml(network: Network, paths: list[Path]) -> None:
    import networkx as nx

    cells = list(map(_keyword_cell, network.keywords))
    _refuse_texts((*network.ids, *network.names, *cells), _NOT_XML.search, "GraphML")
    graph = nx.DiGraph() if network.directed else nx.Graph()
    for user_id, name, cell in zip(network.ids, network.names, cells, strict=True):
        graph.add_node(user_id, **{key: value for key, value in (("name", name), ("keywords", cell)) if value})
    graph.add_weighted_edges_from((edge[:3] for edge in _edges(network, network.ids)), weight="probability")
    nx.write_graphml_xml(graph, paths[0])
