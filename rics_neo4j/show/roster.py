"""The list to hand over: a row for each member of an answer's first set."""

import io
from collections.abc import Sequence
from pathlib import Path

from rics_neo4j.model.answer import PlainAnswer, by_gain
from rics_neo4j.show.data import to_csv
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.output import refuse_overwrite, replacing

_WIDEST = 50


def check_roster(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise ParameterError(f"The name of a roster must end in .csv or .xlsx, unlike {path}.")
    refuse_overwrite([path], overwrite)


def write_roster(answer: PlainAnswer, path: Path, overwrite: bool) -> None:
    check_roster(path, overwrite)
    with replacing(path) as draft:
        draft.write_bytes(roster_bytes(answer, as_workbook=path.suffix.lower() == ".xlsx"))


def roster_bytes(answer: PlainAnswer, *, as_workbook: bool) -> bytes:
    header, rows = _table(answer)
    if as_workbook:
        return _workbook(header, rows)
    text = to_csv(header, rows) + "\n"
    # Without the mark, Excel takes the file for one in the system's code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _table(answer: PlainAnswer) -> tuple[list[str], list[list[object]]]:
    members = by_gain(answer.communities[0]) if answer.communities else []
    ours = ["id", "name", *["cost"] * any(member.cost is not None for member in members), "gain"]
    theirs = list(dict.fromkeys(column for member in members for column in member.details))
    header = ours + [f"{column} (shortlist)" if column.lower() in ours else column for column in theirs]
    rows = []
    for member in members:
        cells = vars(member) | {"gain": member.gain and float(f"{member.gain:.4g}")}
        cells["cost"] = int(member.cost) if member.cost is not None and member.cost.is_integer() else member.cost
        rows.append([*map(cells.get, ours), *map(member.details.get, theirs)])
    return header, rows


def _workbook(header: Sequence[str], rows: Sequence[Sequence[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Roster", "A2"
    for row in (header, *rows):
        sheet.append([printable(cell) if isinstance(cell, str) else cell for cell in row])
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        width = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(width + 2, _WIDEST)
        for cell in column:
            if isinstance(cell.value, str):  # openpyxl would take one that starts with = for a formula.
                cell.data_type, cell.number_format = "s", "@"
    book.save(file := io.BytesIO())
    return file.getvalue()
