"""What a shortlist's table says of its users besides their numbers."""

from collections.abc import Mapping

from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.model.query import Query, table_of
from rics_neo4j.util.errors import listing
from rics_neo4j.util.spelling import param

Details = dict[str, dict[str, str]]
"""By id, texts by column."""


def split_names(details: Details) -> tuple[dict[str, str], Details]:
    """The users' names, and all the other columns."""
    titles = column_titles(details)
    column = next((titles[place] for place in columns_for("name", titles) if titles[place].lower() != "title"), "")
    names = {user: row[column] for user, row in details.items() if row.get(column)}
    return names, {
        user: {title: row[title] for title in row if title != column} for user, row in details.items() if row
    }


def unused_costs_note(query: Query, details: Details) -> list[str]:
    titles = column_titles(details)
    has_costs = query.costs is not None or query.cost_column is not None or table_of(query, "cost") == "costs"
    return [
        f"Warning: everyone costs 1, although the shortlist has {listing([titles[place]])}. "
        f"To use that, add {param('cost_column', titles[place])}."
        for place in (columns_for("cost", titles)[:1] if query.budget is not None and not has_costs else ())
    ]


def column_titles(details: Mapping[str, Mapping[str, str]]) -> list[str]:
    return list(dict.fromkeys(title for row in details.values() for title in row))
