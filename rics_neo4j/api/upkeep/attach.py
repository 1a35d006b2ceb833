"""Registering a graph that is in the database already."""

from typing import Any

from rics_neo4j.model.attachment import Attachment, still_needed
from rics_neo4j.model.direction import direction_notes
from rics_neo4j.model.probability import ignored_values_warnings
from rics_neo4j.model.summary import Summary, summarize
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.scan.scan import scan_attached
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.store.survey import discovery
from rics_neo4j.store.survey.identity import check_identity
from rics_neo4j.store.survey.survey import check_attachment
from rics_neo4j.store.write.annotations import announcement, unwritten_note
from rics_neo4j.util.errors import ParameterError


def attachment_from(connection: Connection, **given: Any) -> Attachment:
    """The attachment with these fields. If they are too few, the error says what the database holds."""
    if still_needed(given):
        raise ParameterError(discovery.how_to_attach(connection, given))
    return Attachment(**given)


def read_attached(
    connection: Connection, graph: str, attachment: Attachment, node_properties: bool
) -> tuple[Scan, Summary]:
    """Read an attachment's network, and summarize it. This writes nothing."""
    check_attachment(connection, attachment)
    scan = scan_attached(connection, attachment)
    reading = [*attachment.describe(), *scan.reading]
    if node_properties and scan.has_nodes:
        reading.append(announcement(graph))
    if node_properties and (unwritten := unwritten_note(scan)):
        reading.append(unwritten)
    warnings = [f"Left out: {sentence}" for sentence in scan.skipped]
    warnings += check_identity(connection, attachment) or scan.warnings
    warnings += scan.of_log
    warnings += ignored_values_warnings(scan.rule, scan.has_values and not attachment.through)
    if not attachment.reverse and not attachment.through:
        warnings += direction_notes(attachment.relationship)
    if not scan.network.ids:
        warnings.append(discovery.why_no_users(connection))
    elif not scan.network.ties:
        warnings.append(discovery.why_no_ties(connection, attachment))
    return scan, summarize(scan.network, scan.tally, scan.rule, reading, warnings, scan.learning)
