"""Results as plain text. All that came from a user passes through `printable`."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from rich.cells import cell_len

from rics_neo4j.model.answer import Community, PlainAnswer
from rics_neo4j.model.status import IndexInfo, Status
from rics_neo4j.model.summary import Summary
from rics_neo4j.show.wording import (
    activation_phrase,
    built_phrase,
    figure,
    headline,
    plural,
    reach_phrases,
    route_phrase,
    target_phrase,
    verdict,
)
from rics_neo4j.util.escaping import printable


def table(header: Sequence[str], rows: Iterable[Sequence[str]], indent: str = "") -> str:
    """Aligned columns, never cut, so that an id can be copied. A title that starts with > aligns to the right."""
    cells = [[title.lstrip(">") for title in header], *([printable(cell) for cell in row] for row in rows)]
    used = [column for column in range(len(header)) if len(cells) == 1 or any(row[column] for row in cells[1:])]
    widths = {column: max(cell_len(row[column]) for row in cells) for column in used}

    def padded(cell: str, column: int) -> str:
        gap = " " * (widths[column] - cell_len(cell))
        return gap + cell if header[column].startswith(">") else cell + gap

    return "\n".join((indent + "  ".join(padded(row[column], column) for column in used)).rstrip() for row in cells)


def answer_text(answer: PlainAnswer, explain: bool) -> str:
    parts = [printable(f"Target: {target_phrase(answer)}")]
    parts += [_community_text(answer, rank, community, explain) for rank, community in enumerate(answer.communities, 1)]
    verified = "\nVerified against the live graph." if answer.verification and answer.verification.passed else ""
    return "\n\n".join([*parts, f"{verdict(answer)} ({answer.seconds:.2f} s) {built_phrase(answer)}{verified}"])


def _community_text(answer: PlainAnswer, rank: int, community: Community, explain: bool) -> str:
    rows = [
        (
            member.id,
            member.name if member.name and member.name != member.id else "",
            figure(member.influence),
            f"{member.share:.0%}" if explain else "",
            ", ".join(member.keywords),
            route_phrase(answer, member) if explain else "",
        )
        for member in community.members
    ]
    lines = reach_phrases(answer, community) if explain else []
    lines += [activation_phrase(answer, community.simulation)] if community.simulation else []
    members = table(("id", "name", ">influence", ">share", "keywords", "strongest path"), rows, "  ")
    return "\n".join([printable(headline(rank, community)), members, *(printable(f"  {line}") for line in lines)])


def summary_text(deed: str, summary: Summary) -> str:
    lines = [
        *summary.reading,
        f"Edges: {plural(summary.edge_rows, 'row')} read as {'directed' if summary.directed else 'undirected'}; "
        f"{summary.merged:,} merged with a repeat, {plural(summary.self_loops, 'self-loop')} dropped",
        f"Probabilities: {summary.probability}",
        f"Keywords: {summary.keywords:,} distinct; {plural(summary.users_without_keywords, 'user')} without any",
    ]
    title = f"{deed}: {plural(summary.users, 'user')} and {plural(summary.ties, 'tie')}."
    return "\n".join(map(printable, [title, *(f"  {line}" for line in lines)]))


def index_text(index: IndexInfo) -> str:
    leaves = f"{index.leaves:,} {'leaf' if index.leaves == 1 else 'leaves'}"
    return f"{leaves}, {_size(index.bytes)}, {index.settings.partitioner} partition cost {index.partition_cost:,.0f}"


def status_text(statuses: Sequence[Status]) -> str:
    rows = [
        (
            status.graph,
            ("attached" if status.attached else "imported") + (", directed" if status.directed else ""),
            f"{status.users:,}",
            f"{status.ties:,}",
            {True: "stale", False: "fresh", None: "not checked"}[status.stale] if status.index else "none",
            _age(status.index.built_at) if status.index else "",
            _size(status.index.bytes) if status.index else "",
            f"being written by {status.busy_with}" if status.busy_with else (status.problem or "").replace("\n", " "),
        )
        for status in statuses
    ]
    return table(("graph", "kind", ">users", ">ties", "index", ">age", ">size", "note"), rows)


def _age(moment: datetime) -> str:
    seconds = max(0, int((datetime.now(UTC) - moment).total_seconds()))
    for unit, length in (("d", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds // length} {unit}"
    return f"{seconds} s"


def _size(count: int) -> str:
    return f"{count / 1e6:,.1f} MB" if count >= 1e6 else f"{count / 1e3:.0f} kB"
