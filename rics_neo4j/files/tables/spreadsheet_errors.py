"""What a spreadsheet shows where a formula has failed, or was never calculated."""

from rics_neo4j.util.errors import Unusable

UNCALCULATED = "#UNCALCULATED!"
"""Our own word, for a formula whose result the workbook does not hold."""
HOW_TO_CALCULATE = "Open the workbook in a spreadsheet, and save it again"
ERRORS = {"#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", UNCALCULATED}


def refuse_spreadsheet_error(cell: object) -> None:
    if isinstance(cell, str) and cell in ERRORS:
        if cell == UNCALCULATED:
            raise Unusable(f"a formula has no stored result. {HOW_TO_CALCULATE}")
        raise Unusable(f"{cell!r} is the error of a spreadsheet's formula. Correct the cell")
