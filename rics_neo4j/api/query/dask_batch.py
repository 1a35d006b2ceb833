"""Spread a batch over a Dask cluster. Each worker connects to Neo4j and reads the index for itself."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache
from uuid import uuid4

from rics_neo4j.api.answer import Answer
from rics_neo4j.api.query.open_index import BatchItem, OpenIndex
from rics_neo4j.store.client.address import Address
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.util import spelling
from rics_neo4j.util.errors import RicsError, ServerError
from rics_neo4j.util.extras import require


def answer_on_cluster(
    scheduler: str, address: Address, graph: str, queries: Iterable[BatchItem]
) -> Iterator[Answer | RicsError]:
    """Answer the queries on Dask's workers, in order. A query only reads, so it may run again when a worker dies."""
    distributed = require("distributed", "dask", "A scheduler")
    try:
        client = distributed.Client(scheduler, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ServerError(
            f"Cannot reach a Dask scheduler at {scheduler}. Check that it runs, and its address, as in tcp://HOST:8786."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=30)
        except TimeoutError as error:
            raise ServerError(
                f"The Dask scheduler at {scheduler} has no workers. Start some with `dask worker {scheduler}`."
            ) from error
        # As part of the function, the arguments are opaque: Dask neither searches them for futures nor logs them.
        jobs = (_Job(address, graph, query) for query in queries)
        futures = deque(client.submit(job, key=f"rics-{uuid4()}") for job in jobs)
        while futures:
            try:
                yield futures.popleft().result()
            except Exception as error:
                yield RicsError(
                    f"The cluster failed on this query ({type(error).__name__}). See the workers' logs, and check that "
                    "they have this version of rics-neo4j and enough memory."
                )


@cache
def _index(address: Address, graph: str) -> OpenIndex:
    return OpenIndex(Connection.open(address), graph)


class _Job:
    def __init__(self, address: Address, graph: str, query: BatchItem) -> None:
        self._address, self._graph, self._query = address, graph, query
        self._spelling = spelling.current.get()

    def __call__(self) -> Answer | RicsError:
        try:
            with spelling.spelled_as(self._spelling):
                return _index(self._address, self._graph).attempt(self._query)
        except RicsError as error:  # The worker could not connect.
            return error
