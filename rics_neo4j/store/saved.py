"""Answers stored in the graph, where Browser and Cypher can see them."""

import json
import logging
from dataclasses import asdict
from functools import partial

from rics_neo4j.model.answer import PlainAnswer
from rics_neo4j.model.query import Query
from rics_neo4j.model.saved_answer import AnyAnswer, details_of, restored
from rics_neo4j.model.status import SavedResult
from rics_neo4j.store import gains
from rics_neo4j.store.client.connection import Connection, Transaction
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.write.receipts import only_once
from rics_neo4j.util.errors import DataError, NotFoundError, RicsError, listing
from rics_neo4j.util.progress import log
from rics_neo4j.util.spelling import action, param


def save(
    connection: Connection, graph: str, name: str, answer: PlainAnswer, overwrite: bool, of_gains: gains.Write | None
) -> None:
    """Store an answer, and with it run any write `of_gains`."""
    result = {
        "name": name,
        "query": json.dumps(asdict(answer.query), ensure_ascii=False),
        "target": answer.target,
        "optimal": answer.optimal,
        "upper_bound": answer.upper_bound,
        "outcome_bound": answer.outcome_bound,
        "goal": answer.query.goal,
        "index_built_at": answer.index_built_at,
        "details": details_of(answer),
        "gain_property": gains.property_name(graph, name) if of_gains else None,
    }
    communities = [
        {
            "rank": rank,
            "score": community.score,
            "outcome": community.outcome,
            "center": community.center,
            "members": [member.id for member in community.members],
            "influences": [member.influence for member in community.members],
            "gains": [member.gain or 0.0 for member in community.members],
        }
        for rank, community in enumerate(answer.communities, 1)
    ]

    removals = gains.removals(connection, graph, name) if overwrite else []

    def write(transaction: Transaction) -> int:
        found = transaction.run(statement("result_lock"), graph=graph, name=name)
        if not found:
            raise NotFoundError(
                f"The graph {graph!r} has been dropped, so the answer was not saved. Import it again first."
            )
        if found[0]["taken"] and not overwrite:
            raise RicsError(
                f"A result named {name!r} is saved already. Choose another name, or add {param('overwrite', True)}."
            )
        _delete(transaction, graph, name, removals)
        transaction.run(statement("result_create"), graph=graph, result=result, communities=communities)
        return int(transaction.run(of_gains[0], **of_gains[1])[0]["written"]) if of_gains else 0

    written = connection.write(only_once(graph, write))
    if of_gains:
        members = len({member.id for community in answer.communities for member in community.members})
        log.log(
            logging.INFO if written == members else logging.WARNING,
            f"Put each member's gain on their node, as %s, for {written:,} of {members:,}. It goes with the result.",
            result["gain_property"],
        )


def _delete(transaction: Transaction, graph: str, name: str, removals: list[gains.Write]) -> int:
    for cypher, parameters in removals:
        transaction.run(cypher, **parameters)
    return int(transaction.run(statement("results_delete"), graph=graph, name=name)[0]["deleted"])


def results(connection: Connection, graph: str) -> list[SavedResult]:
    return [
        SavedResult(
            row["name"],
            row["saved_at"].to_native(),
            Query(**json.loads(row["query"])),
            row["optimal"],
            tuple(row["scores"]),
            tuple(row["outcomes"]),
            row["index_built_at"] and row["index_built_at"].to_native(),
        )
        for row in connection.read(statement("results_list"), graph=graph)
    ]


def read(connection: Connection, graph: str, name: str, kind: type[AnyAnswer]) -> AnyAnswer:
    """A saved result, as an answer of this class."""
    for row in connection.read(statement("result_read"), graph=graph, name=name):
        try:
            return restored(kind, row["result"], row["communities"])
        except (ValueError, TypeError, KeyError, ExceptionGroup) as error:
            raise DataError(f"The saved result {name!r} has been altered. Run its query, and save it again.") from error
    raise _not_found(connection, graph, name)


def remove(connection: Connection, graph: str, name: str) -> None:
    delete = partial(_delete, graph=graph, name=name, removals=gains.removals(connection, graph, name))
    if not connection.write(only_once(graph, delete)):
        raise _not_found(connection, graph, name)


def _not_found(connection: Connection, graph: str, name: str) -> NotFoundError:
    names = [result.name for result in results(connection, graph)]
    known = f"Choose from {listing(names)}." if names else f"Save one with {action('save')}."
    return NotFoundError(f"The graph {graph!r} has no saved result {name!r}. {known}")
