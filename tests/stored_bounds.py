"""What must hold of an index after any refresh, against a full build of the same network."""

import numpy as np

from rics_neo4j.index.bounds import HEADROOM
from rics_neo4j.index.build import build_index


def plain(packed):
    """Users and ties by id, whatever their positions."""
    ids, (starts, neighbors) = list(packed.texts("id")), packed.ties
    assert packed.locate(ids).tolist() == list(range(len(ids)))
    assert [ids[user] for user in packed.in_id_order(np.arange(len(ids)))] == sorted(ids)
    users = {ids[u]: (packed.name_of(u), packed.keywords_of(u)) for u in range(len(ids))}
    owners = np.repeat(np.arange(len(ids)), np.diff(starts))
    assert np.all((np.diff(neighbors) > 0) | (np.diff(owners) > 0))
    columns = packed.outward, packed.inward, packed.columns["tie_trussness"], packed.strongest[owners]
    return users, {(ids[u], ids[v]): values for u, v, *values in zip(owners, neighbors, *columns, strict=True)}


def assert_covers(packed, fresh):
    """The same content as the full build, and bounds that are no lower."""
    (users, ties), (right_users, right_ties) = plain(packed), plain(fresh)
    assert (users, ties.keys(), packed.vocabulary) == (right_users, right_ties.keys(), fresh.vocabulary)
    np.testing.assert_allclose([ties[pair] for pair in ties], [right_ties[pair] for pair in ties], rtol=1e-12)
    same = fresh.locate(list(packed.texts("id")))
    for name in ("user_trussness", "user_coreness", "user_support"):
        assert np.all(packed.rows(name) >= fresh.rows(name)[same]), name
    assert np.all(packed.rows("user_boundary") >= fresh.rows("user_boundary")[same] / HEADROOM * (1 - 1e-12))
    hops = packed.rows("user_pivots").astype(int)
    assert np.abs(np.repeat(hops, packed.columns["degrees"], axis=0) - hops[packed.ties.neighbors]).max(initial=0) <= 1


def assert_stored_bounds_hold(graph, cypher, label, id_property="id"):
    """The packed arrays, every entry of the hierarchy and every node's properties, against the graph as it is."""
    record = graph._index.record()
    packed, fresh = graph._index.packed(record), build_index(graph._index.network(), record.generation.settings)
    assert_covers(packed, fresh.packed)
    same = fresh.packed.locate(list(packed.texts("id")))
    right = {name: values[same] for name, values in fresh.balls.user_bounds(fresh.packed).items()}
    right |= {"boundary": right["boundary"] / HEADROOM * (1 - 1e-12), "pivots": packed.rows("user_pivots")}
    entries = "MATCH (e:RicsEntry {generation: $generation}) RETURN properties(e) AS e"
    for entry in (row["e"] for row in cypher(entries, generation=record.generation.id)):
        under = (entry["first"] <= packed.columns["places"]) & (packed.columns["places"] < entry["end"])
        _assert_bounds(entry, {name: values[under] for name, values in right.items()})
        assert np.all(entry["coreness"] >= right["coreness"][under])
        assert np.all((entry["pivots_min"] <= right["pivots"][under]) & (right["pivots"][under] <= entry["pivots_max"]))
    nodes = [row["u"] for row in cypher(f"MATCH (u:{label}) RETURN properties(u) AS u")]
    assert len(nodes) == len(packed)
    for node, user in zip(nodes, packed.locate([str(node[id_property]) for node in nodes]), strict=True):
        own = {key.removeprefix("rics_").removesuffix(f"_{graph.name}"): value for key, value in node.items()}
        _assert_bounds(own, {name: values[user] for name, values in right.items()})
        assert _unsigned(own["bits"]).tolist() == right["bits"][user].tolist()
        assert (own["pivots"], own["generation"]) == (right["pivots"][user].tolist(), record.generation.id)


def _assert_bounds(stored, right):
    for name in ("bits", "ball_bits"):
        assert not np.any(right[name] & ~_unsigned(stored[name])), name
    for name in ("trussness", "support", "boundary"):
        assert np.all(np.array(stored[name]) >= right[name]), name


def _unsigned(bits):
    return np.array(list(bits)).astype(np.uint8)
