"""Whether an account sees the whole graph. For one that does not, Neo4j counts by scanning, and counts less."""

from collections.abc import Iterable, Mapping


def see_everything(privileges: Iterable[Mapping[str, str]], database: str | None) -> bool:
    """Whether these rows of SHOW USER PRIVILEGES let every node and relationship be found. None is the home database.

    A denial in any database counts, since this one may go by other names.
    """
    finding = [row for row in privileges if row["action"].lower() in ("match", "traverse")]
    names = {"*", database.lower()} if database else {"*", "home"}
    granted = {row["segment"] for row in finding if row["graph"].lower() in names}
    return all(row["access"] == "GRANTED" for row in finding) and granted >= {"NODE(*)", "RELATIONSHIP(*)"}
