"""The state of a graph and of its index."""

from rics_neo4j.model.status import IndexInfo, Status
from rics_neo4j.store.catalog import Generation, GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.index.leaves import incomplete_index
from rics_neo4j.util.errors import DataError


def status_of(connection: Connection, record: GraphRecord, check: bool) -> Status:
    users, ties, stale, problem = record.users, record.ties, None, None
    if not record.version:
        problem = None if record.busy_with else "An import or drop was cut short. Run it again."
    elif record.generation and check:
        from rics_neo4j.api.upkeep.staleness import compare

        try:
            staleness = compare(connection, record, record.generation, by_stamps=False)
            stale = bool(staleness and staleness.matters)
            if staleness and stale:
                users, ties = len(staleness.read.scan.network.ids), staleness.read.scan.network.ties
                problem = None if staleness.stored else str(incomplete_index())
        except DataError as error:
            stale, problem = True, str(error)
    return Status(
        graph=record.name,
        users=users,
        ties=ties,
        directed=record.attachment.directed if record.attachment else record.directed,
        attached=record.attachment is not None,
        index=index_info(record.generation) if record.generation else None,
        stale=stale,
        busy_with=record.busy_with,
        problem=problem,
    )


def index_info(generation: Generation) -> IndexInfo:
    return IndexInfo(
        generation=generation.id,
        built_at=generation.built_at,
        bytes=generation.bytes + generation.patch_bytes,
        leaves=generation.leaves,
        partition_cost=generation.partition_cost,
        settings=generation.settings,
        patches=generation.revision.number,
    )
