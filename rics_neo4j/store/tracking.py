"""What a refresh by stamps knows of the reads before it. It is kept on the index's root."""

import hashlib
import json
import time
from contextlib import suppress
from typing import NamedTuple

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.store.counts import Counts
from rics_neo4j.store.scan.scanner import Scan

FULL_READ_SECONDS = 24 * 3600
"""After so long the whole graph is read, so that a missed stamp does not last."""


class Tracking(NamedTuple):
    read_all_at: float
    separator: str | None
    hubs: str
    """A hash of the shared nodes that are left out."""
    other_links: int | None
    """How many relationships for ties and keywords are no user's. None if they changed while they were counted."""

    @property
    def is_due(self) -> bool:
        return abs(time.time() - self.read_all_at) > FULL_READ_SECONDS

    def as_json(self) -> str:
        return json.dumps(self)


def parse_tracking(text: str | None) -> Tracking | None:
    with suppress(ValueError, TypeError):
        read_all_at, *rest = json.loads(text or "")
        return Tracking(float(read_all_at), *rest)
    return None


def tracking_of(attachment: Attachment, scan: Scan, links: int, before: Counts, after: Counts) -> Tracking:
    """The tracking after a scan. The users have so many `links` in all; the counts are from `before` and `after` it."""
    counts = [
        before["relationships"].get(name) for name in {*attachment.relationship, *attachment.keywords_relationship}
    ]
    other_links = sum(filter(None, counts)) - links if before == after and None not in counts else None
    hubs = hashlib.sha256(" ".join(sorted(scan.hubs)).encode()).hexdigest()[:16]
    return Tracking(time.time(), scan.separator, hubs, other_links)
