"""A table with a row for each edge. A line list is one too: each case's row names their infector."""

import re
import sys
from dataclasses import dataclass

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts import doubts
from rics_neo4j.files.layouts.ends import Ends
from rics_neo4j.files.layouts.gephi import TypeColumn, type_column
from rics_neo4j.files.layouts.roles import RoleColumns
from rics_neo4j.files.tables.delimited import EXPORT_HEADER
from rics_neo4j.files.tables.footer import take_footer
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.table import Cells, Padded, Table, cell_at
from rics_neo4j.model.direction import direction_notes
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import Unusable, listing
from rics_neo4j.util.spelling import param


@dataclass(frozen=True)
class EdgeList:
    source: int
    target: int
    value: int | None
    optional: int | None = None
    """The end that may name nobody."""
    stated: bool = False
    """Whether the header says that the source influences the target."""

    def read(self, table: Table, collector: Collector) -> None:
        take_footer(table, self.source, collector.builder.numbers.__contains__, totals=False)
        kinds = type_column(table, collector)
        taken = (self.source, self.target, self.value, kinds and kinds.column)
        unused = [column for column in range(table.width) if column not in taken]
        relation = next((column for column in columns_for("relation", table.header or ()) if column in unused), None)
        roles = RoleColumns(table, self.source, self.target, [] if collector.has_users else unused)
        unused = [column for column in unused if column not in roles.ends]
        prefixes = self._declare(table, collector)
        sources, targets = (
            Ends(table, own, other, collector, optional=own == self.optional, prefix=prefix)
            for own, other, prefix in ((self.source, self.target, prefixes[0]), (self.target, self.source, prefixes[1]))
        )
        self._read_rows(table, collector, sources, targets, kinds, relation)
        roles.deliver({self.source: sources, self.target: targets}, collector)
        sources.report()
        targets.report()
        collector.reading += [f"{table.name}: {', '.join(table.remarks)}", self._describe(table, unused)]
        if not (self.stated or any(prefixes)):
            doubts.warn_of_two_modes(table, self.source, self.target, collector)
        if self.value is None:
            doubts.check_unused_columns(table, unused, collector)
        if (
            not table.header
            and not table.typed
            and collector.options.header is None
            and not collector.options.skip_rows
        ):
            doubts.check_counts(table, collector)

    def _read_rows(
        self,
        table: Table,
        collector: Collector,
        sources: Ends,
        targets: Ends,
        kinds: TypeColumn | None,
        relation: int | None,
    ) -> None:
        source, target, value, header, width = self.source, self.target, self.value, table.header, table.width
        least = 1 + max(end for end in (source, target) if end != self.optional)
        # Without a header, rows that already differ in length, past a column that is not used, end in a list.
        lengths = {len(cells) for _, cells in table.sample}
        most = (
            sys.maxsize
            if not header and len(lengths) > 1 and min(lengths) > 1 + max(source, target, value or 0)
            else table.room
        )
        # With blanks, a missing or extra cell shifts the others, so every row must be like the first.
        fixed = len(table.sample[0][1]) if table.delimiter == " " and table.sample else 0
        known, edge, weigh = sources.known, collector.builder.edge, collector.weight
        headers = lone = 0
        for line, cells in table.rows():
            if cells == header:
                headers += 1
                continue
            if (not least <= len(cells) <= most or (fixed and len(cells) != fixed)) and not _is_lone(cells, least):
                raise table.error(line, _miscount(cells, fixed or (width if len(cells) > width else least)))
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            try:
                if relation is not None and not collector.relations.keeps(text_of(cells[relation])):
                    sources.users(cells[source])
                    targets.users(cells[target])
                elif (
                    known
                    and (u := known.get(cells[source])) is not None
                    and (v := known.get(cells[target])) is not None
                ):
                    if (weight := 1.0 if value is None else weigh(cells[value])) is not None:
                        edge(u, v, weight)
                elif not self._add(cells, collector, sources, targets):
                    lone += 1
            except Unusable as error:
                raise table.error(line, str(error)) from None
            if kinds:
                kinds.check(line, cells)
        if headers:
            table.remarks.append(f"{headers} repeated header(s) skipped")
        if lone:
            table.remarks.append(f"{lone:,} row(s) with nobody at one end make no tie")

    def _add(self, cells: Cells, collector: Collector, sources: Ends, targets: Ends) -> bool:
        """Whether the row has someone at both ends. A value for a tie to nobody is likelier a total, or a slip."""
        these, those = sources.users(cells[self.source]), targets.users(cells[self.target])
        value = cell_at(cells, self.value)
        if not these or not those:
            blank = not text_of(cells[self.source]) or not text_of(cells[self.target])
            if blank and self.optional is None and text_of(value) and not sources.quoted:
                raise Unusable("an id is missing. Fill it in, or remove the row")
            return False
        if len(these) > 1 and len(those) > 1:
            collector.count_crossed(len(these), len(those))
        if (weight := collector.weight(value)) is not None:
            for u in these:
                for v in those:
                    collector.builder.edge(u, v, weight)
        return True

    def _declare(self, table: Table, collector: Collector) -> tuple[str, str]:
        """Tell the collector what the file says of itself. Returns the prefixes that keep two kinds of id apart."""
        header = table.header or ()
        if self.value is not None:
            collector.declare_values(table.values(self.value), cell_at(header, self.value), table.decimal)
        collector.guarded = table.header == EXPORT_HEADER and table.delimiter is not None
        konect = re.match(r"%\s*(sym|asym|bip)\b", table.comments[0]) if table.comments else None
        if self.stated:
            collector.declare_direction(True)
        elif konect:
            collector.declare_direction(konect[1] == "asym")
        elif collector.options.directed is None and any(re.match(r"#\s*Directed", line) for line in table.comments):
            collector.warnings.append(
                "A comment calls the graph directed, which SNAP also says of some that are not. "
                f"If it is, add {param('directed', True)}."
            )
        if not self.stated and not collector.options.reverse:
            collector.warnings += self._doubts_about_direction(table, collector)
        prefixes = ("left:", "right:") if konect and konect[1] == "bip" else ("", "")
        if header:
            prefixes = id_space(header[self.source]), id_space(header[self.target])
        if prefixes[0] == prefixes[1]:
            return "", ""
        collector.id_spaces = True
        table.remarks.append(f"the two ends are numbered apart, so their ids start with {listing(prefixes)}")
        return prefixes

    def _doubts_about_direction(self, table: Table, collector: Collector) -> list[str]:
        header = table.header or ()
        upstream = self.target in columns_for("influencer", header) or self.source in columns_for("influenced", header)
        if upstream and collector.directed:
            return [
                f"As asked, {table.label(self.source)} influences {table.label(self.target)}, but the header suggests "
                f"the opposite. If it is right, add {param('reverse', True)}."
            ]
        types = [column for column, name in enumerate(header) if str(name).lower() in (":type", "_type", "type")]
        return direction_notes(table.texts(types[0])) if types else []

    def _describe(self, table: Table, unused: list[int]) -> str:
        source, target = table.label(self.source), table.label(self.target)
        parts = [f"{source} influences {target}"] if self.stated else [f"source {source}", f"target {target}"]
        if self.value is not None:
            parts.append(f"values {table.label(self.value)}")
        if unused:
            hint = f" (see {param('probability_column')})" if self.value is None else ""
            parts.append(f"not used: {', '.join(map(table.label, unused[:20]))}{hint}")
        return f"{table.name}: {'a header' if table.header else 'no header'}; {'; '.join(parts)}"


def id_space(header_cell: object) -> str:
    """The prefix for neo4j-admin's `:ID(Person)`."""
    space = re.search(r"ID\((.+?)\)", str(header_cell))
    return f"{space[1]}:" if space else ""


def _is_lone(cells: Cells, least: int) -> bool:
    """Whether a short row is a user with a blank for their other end. Words with blanks are likelier a footnote."""
    return isinstance(cells, Padded) and len(cells) == least - 1 and " " not in cells[-1]


def _miscount(cells: Cells, expected: int) -> str:
    advice = "Quote cells that hold the delimiter" if len(cells) > expected else "Complete or remove the row"
    return (
        f"{len(cells)} cell(s) where {expected} are expected: {listing(cells)}. {advice}, or check {param('delimiter')}"
    )
