"""Read only the users whose stamps have changed, with all their ties."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rics_neo4j.index.find import NOT_FOUND
from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.keywords import separator_in
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import ALWAYS
from rics_neo4j.store.scan.hubs import hubs_to_leave_out
from rics_neo4j.store.scan.scan import attached_groups
from rics_neo4j.store.scan.scanner import Scan, Scanner, look_up
from rics_neo4j.store.scan.stamps import suspect_nodes

_MOST_READ = 0.5
"""Above this share of the users it is quicker to read them all, since each tie is then read from one end only."""
_FEW = 1000


class NotByStamps(Exception):
    """The whole graph has to be read, for the reason given."""


def scan_changes(
    connection: Connection, attachment: Attachment, packed: Packed, separator: str | None
) -> tuple[Scan, Bools]:
    """The changed part of the network, and by position who was not read. `separator` is from the last scan."""
    suspects = suspect_nodes(connection, attachment, packed)
    unread = ~np.isin(packed.columns["nodes"], suspects)
    if (~unread).sum() > max(_MOST_READ * len(packed), _FEW):
        raise NotByStamps("most users have new stamps")
    hubs = hubs_to_leave_out(connection, attachment)
    scanner = _ChangeScanner.of(attachment)
    users = Nodes(connection, attachment.label, ALWAYS, suspects)
    scanner.read(attached_groups(users, attachment, hubs.elements, both_ways=True), len(suspects))
    if scanner.invalid and not attachment.skip_invalid:
        raise NotByStamps("a changed user has a value that cannot be used")
    scanner.surround(packed, unread, separator)
    scan = scanner.finish(attachment.directed, attachment.reverse)
    return replace(scan, hubs=hubs.elements), unread


class _ChangeScanner(Scanner):
    """A scanner for part of a graph. Its unusual edges are those that enter a user."""

    def surround(self, packed: Packed, unread: Bools, separator: str | None) -> None:
        """Add the unread users at the far ends of the edges, and turn round the edges that come from them."""
        positions = packed.locate(list(self._builder.numbers))
        if unread[positions[positions != NOT_FOUND]].any():
            raise NotByStamps("a changed user has the id of another")
        self._separator = self._separator or separator_in([separator, *(text for _, text in self._delimited)])
        sources, ends, weights = np.array(self._sources), np.array(self._targets), np.array(self._weights)
        entering, read = np.array(self._unusual, np.bool_), len(self._nodes)
        around = np.flatnonzero(unread & np.isin(packed.columns["nodes"], ends))
        for user_id, node in zip(packed.ids_of(around), packed.columns["nodes"][around].tolist(), strict=True):
            self._builder.user(user_id)
            self._nodes.append(node)
            self._stamps.extend((0, 0))
        targets = look_up(np.asarray(self._nodes))(ends)
        kept = np.where(entering, targets >= read, targets >= 0)  # An edge between two who were read came twice.
        sources, targets = np.where(entering, targets, sources), np.where(entering, sources, targets)
        self._builder.edges(sources[kept], targets[kept], weights[kept])

    def _user_test(self) -> Callable[[int], bool]:
        return lambda node: True  # Most were not read, but all have the users' label.

    def _hand_over_edges(self, directed: bool) -> bool:
        return directed
