"""Making any write safe to repeat.

If the connection is lost during a commit, the client cannot tell whether that took place. So the write leaves a
receipt on the graph's node, in the same transaction, and a second attempt looks for it first.
"""

import secrets
from collections.abc import Callable
from typing import TypeVar

from rics_neo4j.store.client.connection import Transaction
from rics_neo4j.store.client.statements import statement

T = TypeVar("T")


def only_once(graph: str, work: Callable[[Transaction], T]) -> Callable[[Transaction], T]:
    receipt = {"graph": graph, "receipt": secrets.token_hex(8)}
    in_doubt: list[T] = []  # The result of an attempt that got as far as its commit.

    def attempt(transaction: Transaction) -> T:
        if in_doubt and transaction.run(statement("write/receipt_find"), **receipt):
            return in_doubt[0]
        in_doubt.clear()
        result = work(transaction)
        transaction.run(statement("write/receipt_add"), **receipt)
        in_doubt.append(result)
        return result

    return attempt
