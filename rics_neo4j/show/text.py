"""Results as plain text. All that came from a user passes through `printable`."""

import textwrap
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from rich.cells import cell_len

from rics_neo4j.model.answer import Community, PlainAnswer, by_gain
from rics_neo4j.model.query import is_sampled
from rics_neo4j.model.status import IndexResult, Status
from rics_neo4j.model.summary import Summary
from rics_neo4j.show import shielding, wording, worth
from rics_neo4j.show.opening import opening
from rics_neo4j.util import figures
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.figures import estimate, plural

_BAR = 30
_WIDTH = 100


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
    lines = (
        textwrap.fill(printable(line), _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
        for line in opening(answer)
    )
    parts = ["\n".join(lines), printable(f"Target: {wording.target_phrase(answer)}")]
    for rank, community in enumerate(answer.communities, 1):
        parts.append(_community_text(answer, wording.title(answer, rank), community, explain))
    if answer.why_not:
        parts.append("\n".join(["Why it is no community:", *(printable(f"  {why}") for why in answer.why_not)]))
    if answer.best and not answer.optimal:
        parts.append(_community_text(answer, "The best community", answer.best, explain=False))
    parts += wording.joint_phrases(answer)
    if answer.sizes and answer.communities:
        parts.append(_sizes_text(answer))
    if answer.comparison:
        parts.append(table(*worth.comparison_table(answer)))
    closing = [
        *worth.cost_of_ties_phrases(answer),
        printable(wording.assumption_phrase(answer)),
        f"{wording.verdict(answer)} ({answer.seconds:.2f} s) {wording.built_phrase(answer)}",
    ]
    if answer.verification and answer.verification.passed:
        closing.append("Verified against the live graph.")
    return "\n\n".join([*parts, "\n".join(closing)])


def _community_text(answer: PlainAnswer, title: str, community: Community, explain: bool) -> str:
    rows = [
        (
            member.id,
            member.name if member.name and member.name != member.id else "",
            wording.gain_text(answer, member),
            "" if member.cost is None else figures.exact(member.cost),
            figures.percent(member.share) if explain and not is_sampled(answer.query) else "",
            ", ".join(member.keywords),
            wording.route_phrase(answer, member) if explain else "",
        )
        for member in by_gain(community)
    ]
    lines = worth.outcome_phrases(answer, community) + (wording.reach_phrases(answer, community) if explain else [])
    if simulation := community.simulation:
        lines += [wording.activation_phrase(answer, simulation), *wording.likeliest_phrases(answer, simulation)]
    if shield := community.shield:
        header = ("immune", shielding.infected_heading(answer, shield), ">value lost", ">prevented")
        cases = [(case.immune, *case[2:]) for case in shielding.cases_of(answer, community, shield)]
        lines += [f"{shielding.outbreak_phrase(answer, shield)}:", *table(header, cases, "  ").split("\n")]
        lines += [shielding.verdict(shield), shielding.best_connected_phrase(answer, shield)]
    measure = ">gain" if wording.shows_gains(answer, community) else ">influence"
    members = table(("id", "name", measure, ">cost", ">share", "keywords", "strongest path"), rows, "  ")
    return "\n".join(
        [printable(wording.headline(title, community)), members, *(printable(f"  {line}") for line in lines)]
    )


def _sizes_text(answer: PlainAnswer) -> str:
    rows, (measure, values), by_score = [], worth.size_curve(answer), not is_sampled(answer.query)
    for result, value in zip(answer.sizes, values, strict=True):
        community = answer.communities[result.rank - 1] if result.rank else None
        rows.append(
            (
                f"{result.size:,}",
                str(result.rank or "none"),
                f"{len(community.members):,}" if community else "",
                figures.score(result.score) if by_score else "",
                figures.score(result.upper_bound) if by_score and not result.optimal else "",
                wording.outcome(community.simulation) if community and community.simulation else "",
                wording.outcome(community.shield.community_immune) if community and community.shield else "",
                "" if measure == "score" else estimate(value),
                "" if result.outcome_bound is None else estimate(result.outcome_bound),
                "█" * round(_BAR * value / (max(values) or 1)),
            )
        )
    header = (">size", ">community", ">members", ">score", ">unproven up to", "activated", "infected")
    return table((*header, f">{measure}", ">bound", ""), rows)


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


def index_text(graph: str, result: IndexResult) -> str:
    index, took = result.index, f"{graph!r} in {result.seconds:.1f} s"
    changed = f"{result.users_changed or 0:,} user(s) and {result.ties_changed or 0:,} tie(s) had changed."
    if result.refreshed:
        return f"Refreshed {took}: {changed}"
    sentences = [f"Indexed {took}: {index.leaves:,} {'leaf' if index.leaves == 1 else 'leaves'}, {_size(index.bytes)}."]
    sentences += [f"That was a full build, since {result.reason}."] if result.reason else []
    return " ".join(sentences + ([] if result.users_changed is None else [changed]))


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
