"""Check that an attachment names things that exist, and say what does exist when it does not.

Each check reads only until it has found what it looks for.
"""

from collections.abc import Collection, Iterable, Sequence

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.survey.discovery import why_no_ties
from rics_neo4j.util.errors import DataError, NotFoundError, listing, near_matches
from rics_neo4j.util.spelling import param


def check_attachment(connection: Connection, attachment: Attachment) -> None:
    (names,) = connection.read(statement("survey_names"))
    labels = [label for label in names["labels"] if not label.startswith("Rics") or label == "RicsUser"]
    _require("label", [*attachment.labels, attachment.through, attachment.keywords_label], labels, "in this database")
    types = [*attachment.relationship, *attachment.keywords_relationship]
    _require("relationship type", types, names["types"], "in this database")
    if not attachment.label:
        return
    users = Nodes(connection, attachment.label)
    _check_own_properties(users, attachment)
    if attachment.updated_property:
        _check_stamps(connection, attachment.labels, attachment.updated_property)
    if attachment.relationship and (fault := _fault_of_ties(users, attachment, names["types"])):
        raise NotFoundError(f"{fault}\n{why_no_ties(connection, attachment)}")
    if attachment.keywords_relationship:
        _check_keyword_neighbors(users, attachment)


def _check_own_properties(users: Nodes, attachment: Attachment) -> None:
    wanted = [attachment.id_property, attachment.updated_property]
    if attachment.keywords_property and not attachment.keywords_relationship:
        wanted.append(attachment.keywords_property)
    if attachment.name_property and attachment.name_property != "name":
        wanted.append(attachment.name_property)
    keys = (key for (key,) in users.rows(statement("fragments/survey_nodes")) if not key.startswith("rics_"))
    _require("property", wanted, keys, f"on {listing(attachment.labels)} nodes")


def _check_stamps(connection: Connection, labels: Sequence[str], name: str) -> None:
    for row in connection.read(statement("survey/sample_stamps", label=labels, updated=name)):
        raise DataError(
            f"{param('updated_property')} must name a date-time or a number, but {listing([name])} holds "
            f"{listing([row['value']])}, a {row['type'].removesuffix(' NOT NULL')}. Have your application set it to "
            "datetime() or timestamp()."
        )


def _fault_of_ties(users: Nodes, attachment: Attachment, all_types: Collection[str]) -> str | None:
    far_labels = [attachment.through] if attachment.through else attachment.labels
    own, types = listing(attachment.labels), listing(attachment.relationship)
    labels: set[str] = set()
    keys: set[str] = set()
    for end_labels, own_keys, _ in users.rows(
        statement("fragments/survey_relationships", types=attachment.relationship)
    ):
        labels.update(end_labels)
        if set(end_labels).intersection(far_labels):
            keys.update(own_keys)
            if attachment.probability_property in (None, *keys):
                return None
    if labels.intersection(far_labels):
        _require("property", [attachment.probability_property], keys, f"on {types} relationships")
    if labels:
        advice = f"They lead to {listing(sorted(labels))}; to tie users who share such a node, name it with "
        advice += f"{param('through')}."
    else:
        advice = f"None touches {own}; the types in use are {listing(sorted(all_types), 30)}."
    return f"No {types} relationship joins {own} to {listing(far_labels)}. {advice}"


def _check_keyword_neighbors(users: Nodes, attachment: Attachment) -> None:
    ends = users.rows(statement("fragments/survey_relationships", types=attachment.keywords_relationship))
    keys = (key for labels, _, keys in ends if attachment.keywords_label in (None, *labels) for key in keys)
    where = f"on the nodes that {listing(attachment.keywords_relationship)} leads to"
    _require("property", [attachment.keywords_property], keys, where)


def _require(what: str, wanted: Iterable[str | None], found: Iterable[str], where: str) -> None:
    missing, known = [name for name in wanted if name is not None], set()
    if not missing:
        return
    for name in found:
        known.add(name)
        if known.issuperset(missing):
            return
    name = next(name for name in missing if name not in known)
    choices = f"Choose from {listing(sorted(known), 30)}." if known else "There are none at all; add the data first."
    raise NotFoundError(f"There is no {what} {listing([name])} {where}.{near_matches(name, sorted(known))} {choices}")
