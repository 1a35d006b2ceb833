"""Results for other programs: JSON and CSV."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from rics_neo4j.escaping import guard_cell, printable
from rics_neo4j.results import Answer

MEMBER_COLUMNS = ("rank", "score", "center", "id", "name", "influence", "keywords", "optimal")


def to_json(value: object) -> str:
    """One line of ASCII, so that no text in it can act on a terminal."""
    return json.dumps(
        value, allow_nan=False, default=lambda item: item.isoformat() if isinstance(item, datetime) else asdict(item)
    )


def member_rows(answer: Answer) -> list[tuple[Any, ...]]:
    """A row a member, in `MEMBER_COLUMNS`."""
    return [
        (
            rank,
            community.score,
            community.center,
            member.id,
            member.name,
            member.influence,
            ";".join(member.keywords),
            answer.optimal,
        )
        for rank, community in enumerate(answer.communities, 1)
        for member in community.members
    ]


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV that is safe both to print and to open in a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([printable(guard_cell(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().removesuffix("\n")
