"""Check that an attachment names things that exist, and say what does exist when it does not."""

from collections.abc import Collection, Iterable

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.statements import statement
from rics_neo4j.util.errors import NotFoundError, listing, near_matches
from rics_neo4j.util.spelling import param


def check_attachment(connection: Connection, attachment: Attachment) -> None:
    (names,) = connection.read(statement("survey_names"))
    labels = [label for label in names["labels"] if not label.startswith("Rics") or label == "RicsUser"]
    _require("label", [attachment.label, attachment.through, attachment.keywords_label], labels, "in this database")
    _require(
        "relationship type",
        [*attachment.relationship, *attachment.keywords_relationship],
        names["types"],
        "in this database",
    )

    own = [attachment.id_property, None if attachment.keywords_relationship else attachment.keywords_property]
    own.append(None if attachment.name_property == "name" else attachment.name_property)
    keys = connection.read(statement("survey_nodes", label=attachment.label))[0]["keys"]
    _require("property", own, [key for key in keys if not key.startswith("rics_")], f"on {attachment.label!r} nodes")

    ends = connection.read(statement("survey_relationships", label=attachment.label, types=attachment.relationship))
    far = attachment.through or attachment.label
    far_labels = sorted({label for end in ends for label in end["labels"]})
    if far not in far_labels:
        found = (
            f"They lead to {listing(far_labels)}; to tie users who share such a node, name it with {param('through')}."
        )
        raise NotFoundError(
            f"No {listing(attachment.relationship)} relationship joins {attachment.label!r} to {far!r}. "
            + (
                found
                if far_labels
                else f"None touches {attachment.label!r}; the types in use are {listing(sorted(names['types']), 30)}."
            )
        )
    keys = {key for end in ends if far in end["labels"] for key in end["keys"]}
    _require(
        "property", [attachment.probability_property], keys, f"on {listing(attachment.relationship)} relationships"
    )

    if attachment.keywords_relationship:
        ends = connection.read(
            statement("survey_relationships", label=attachment.label, types=attachment.keywords_relationship)
        )
        keys = {key for end in ends if attachment.keywords_label in (None, *end["labels"]) for key in end["other_keys"]}
        _require(
            "property",
            [attachment.keywords_property],
            keys,
            f"on the nodes that {listing(attachment.keywords_relationship)} leads to",
        )


def _require(what: str, wanted: Iterable[str | None], known: Collection[str], where: str) -> None:
    for name in wanted:
        if name is not None and name not in known:
            choices = (
                f"Choose from {listing(sorted(known), 30)}." if known else "There are none at all; add the data first."
            )
            raise NotFoundError(f"There is no {what} {listing([name])} {where}.{near_matches(name, known)} {choices}")
