"""Compare a graph with its index, reading as little as will tell."""

import json
from dataclasses import dataclass
from functools import partial

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.refresh.difference import Difference, difference
from rics_neo4j.store import counts
from rics_neo4j.store.catalog import Generation, GraphRecord
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.failures import VanishedError
from rics_neo4j.store.counts import Counts
from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.store.index.hierarchy import check_bounds, read_entries
from rics_neo4j.store.index.patches import check_patches_exist, fetch_packed
from rics_neo4j.store.scan.changes import NotByStamps, scan_changes
from rics_neo4j.store.scan.scan import scan_graph
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.store.scan.stamps import UNUSABLE, to_keep
from rics_neo4j.store.tracking import Tracking, parse_tracking, tracking_of
from rics_neo4j.util.background import in_background, result_of
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.progress import log

DAMAGED = "part of the index was missing or altered"
_OLD_FORMAT = "an earlier release built the index"


@dataclass(frozen=True)
class GraphRead:
    """The graph's content, or the changed part of it, and what is to be recorded of that read."""

    scan: Scan
    whole: bool
    counts: Counts
    tracking: Tracking | None

    @property
    def of_root(self) -> Row:
        return {"counts": json.dumps(self.counts), "tracking": self.tracking and self.tracking.as_json()}


@dataclass(frozen=True)
class Stored:
    """An index that was found sound."""

    packed: Packed
    entries: list[Row]


@dataclass(frozen=True)
class Staleness:
    read: GraphRead
    stored: Stored | None
    """None if the index is damaged."""
    difference: Difference | None
    stale: bool
    needs_build: str | None = None
    """Why no patch will do, if none will."""

    @property
    def matters(self) -> bool:
        """Whether to call the index stale. Stamps cannot show that a keyword's spelling has gone out of use."""
        found = self.difference
        only_spellings = found is not None and not (found.users or found.ties or self.needs_build)
        return self.stale and not (only_spellings and self.read.tracking)


def read_whole(connection: Connection, record: GraphRecord) -> GraphRead:
    source = record.attachment
    before = counts.count_attached(connection, source)  # Before the scan, so that no change is missed.
    scan = scan_graph(connection, record)
    if source is None or scan.stamps is None:
        return GraphRead(scan, True, before, None)
    after = counts.count_attached(connection, source)
    return GraphRead(scan, True, before, tracking_of(source, scan, int(scan.of_nodes["links"].sum()), before, after))


def compare(
    connection: Connection, record: GraphRecord, generation: Generation, *, by_stamps: bool
) -> Staleness | None:
    """Compare a graph with its index.

    None if nobody has written since the index was last found fresh. `by_stamps` allows reading only a part.
    """
    cache, (state, connection) = GraphCache(record.key), connection.state()
    # With the version in it, the mark cannot outlive an import that lands between the record and the state.
    mark = f"{generation.id} {generation.revision.tag} {record.version}"
    if state and cache.found("fresh", f"{mark} {state}"):
        return None
    last = parse_tracking(generation.tracking)
    if by_stamps and record.attachment and last and not last.is_due:
        try:
            if cache.found("stale", generation.id):
                raise NotByStamps("an earlier check found changes, which stamps may not show")
            return _compare_changes(connection, record, record.attachment, generation, last)
        except NotByStamps as reason:
            log.info("Reading the whole graph, since %s.", reason)
    try:
        staleness = _compare_whole(connection, record, generation)
    except DataError:
        cache.note("stale", generation.id)
        raise
    if staleness.stale:  # That stands until a refresh has read the whole graph, whatever else is refreshed meanwhile.
        cache.note("stale", generation.id)
    else:
        cache.forget("stale")
        cache.note("fresh", f"{mark} {state}")
    return staleness


def _compare_whole(connection: Connection, record: GraphRecord, generation: Generation) -> Staleness:
    fetching = in_background(partial(_fetch_and_check, connection, generation))
    read = read_whole(connection, record)
    scan, stored = read.scan, result_of(fetching)
    if stored is None:
        return Staleness(read, None, None, True, DAMAGED)
    if generation.format == 1:
        if scan.network.digest() != generation.digest:
            return Staleness(read, stored, None, True, _OLD_FORMAT)
        sound = stored.packed.vocabulary == list(scan.network.vocabulary.values())
        return Staleness(read, stored if sound else None, None, not sound, _OLD_FORMAT if sound else DAMAGED)
    if (scan.rule.as_json(), len(stored.packed.columns["stamps"]) > 0) != (generation.rule, scan.stamps is not None):
        return Staleness(read, stored, None, True, "the rule has changed")
    learning = generation.provenance.learning
    if scan.learning and (not learning or learning.digest != scan.learning.digest):
        return Staleness(read, stored, None, True, "the log that the probabilities are learned from has changed")
    found = _difference(stored.packed, scan, np.zeros(len(stored.packed), np.bool_))
    if learning and found.ties:
        kept = "" if scan.learning else "; import it again to learn them anew"
        return Staleness(
            read, stored, found, True, f"the ties that the probabilities were learned for have changed{kept}"
        )
    return Staleness(read, stored, found, found.in_content)


def _fetch_and_check(connection: Connection, generation: Generation) -> Stored | None:
    try:
        stored = Stored(fetch_packed(connection, generation), read_entries(connection, generation))
        check_bounds(stored.entries, stored.packed, generation.settings.bits)
    except VanishedError:
        return None
    return stored


def _compare_changes(
    connection: Connection, record: GraphRecord, source: Attachment, generation: Generation, last: Tracking
) -> Staleness:
    try:
        entries = in_background(partial(read_entries, connection, generation))
        check_patches_exist(connection, generation)
        packed = fetch_packed(connection, generation, GraphCache(record.key).load(generation.id))
        before = counts.count_attached(connection, source)
        scan, unread = scan_changes(connection, source, packed, last.separator)
        stored = Stored(packed, result_of(entries))
    except VanishedError as error:
        raise NotByStamps("part of the index is missing or has been altered") from error
    if scan.stamps is not None and (unusable := int((scan.of_nodes["stamps"] == UNUSABLE).sum())):
        log.warning(
            "%d user(s) have a %r that is no usable date-time or number, so every refresh reads them. Correct it.",
            unusable,
            source.updated_property,
        )
    links = int(packed.columns["links"][unread].sum() + scan.of_nodes.get("links", np.zeros(0)).sum())
    now = tracking_of(source, scan, links, before, counts.count_attached(connection, source))
    found = _difference(packed, scan, unread)
    if len(found.patch.removed) == len(packed):
        raise NotByStamps("every user is gone")
    return Staleness(GraphRead(scan, False, before, _continued(last, now)), stored, found, found.in_content)


def _continued(last: Tracking, now: Tracking) -> Tracking:
    """What is known after a read by stamps, if it fits the reads before."""
    if now.separator != last.separator:
        raise NotByStamps(f"keywords now seem to be separated by {now.separator!r}")
    if now.hubs != last.hubs:
        raise NotByStamps("other shared nodes are now to be left out")
    if now.other_links is None:
        return last
    if last.other_links not in (None, now.other_links):
        excess = now.other_links - (last.other_links or 0)
        raise NotByStamps(
            f"the counts do not add up: the database has {abs(excess):,} relationship(s) "
            f"{'more' if excess > 0 else 'fewer'} than the users with new stamps account for"
        )
    return last._replace(other_links=now.other_links)


def _difference(packed: Packed, scan: Scan, unread: Bools) -> Difference:
    return difference(packed, scan.network, scan.rule, to_keep(scan, packed), unread)
