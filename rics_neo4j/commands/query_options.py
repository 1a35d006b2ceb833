"""The flags that `rics query` and `rics evaluate` share."""

import click

from rics_neo4j import Query
from rics_neo4j.commands.options import Decorator, format_option, graph_options, options
from rics_neo4j.model.query import GOALS, STRUCTURES


def number_option(*names: str, help: str) -> Decorator:
    """An option whose default is that of the query's field."""
    default = getattr(Query, names[0].lstrip("-").replace("-", "_"))
    return click.option(*names, type=type(default), metavar="N", default=default, show_default=True, help=help)


query_options = options(
    click.option("--center", metavar="ID", help="The target is this user and the matching users around them."),
    click.option("--target", metavar="A,B", multiple=True, help="Or: the ids of the target itself."),
    click.option(
        "--target-file", metavar="FILE", multiple=True, help="Or: a file of those ids, one a line or in a table."
    ),
    click.option("--target-query", metavar="CYPHER", multiple=True, help="Or: a query whose first column holds them."),
    click.option(
        "--target-keywords",
        metavar="A,B",
        multiple=True,
        help="Or: everyone with one of these. With --center: keywords for the target alone.",
    ),
    click.option(
        "--value-column", metavar="COLUMN", help="What each target user is worth, in that file or query.  [default: 1]"
    ),
    click.option(
        "--goal",
        type=click.Choice(GOALS),
        help="Choose by score, by the target users reached, or by those protected.  [default: score]",
    ),
    click.option(
        "--keywords",
        metavar="A,B",
        multiple=True,
        help="A user matches if they have any of these.  [default: everyone]",
    ),
    number_option("-k", "--k", help="Each tie of a community lies in k - 2 of its triangles."),
    number_option("--radius", help="The most hops from a center, for the communities and the target."),
    number_option("--size", help="The most members of a community."),
    click.option("--relaxed", is_flag=True, help="Ask for no ties between the members."),
    click.option(
        "--structure", type=click.Choice(STRUCTURES), help="With core, each member has k ties.  [default: truss]"
    ),
    click.option("--target-radius", type=int, metavar="N", help="A radius for the target alone."),
    click.option("--exclude", metavar="A,B", multiple=True, help="Ids that may not be members."),
    click.option("--exclude-file", metavar="FILE", multiple=True, help="A file of such ids."),
    click.option("--exclude-query", metavar="CYPHER", multiple=True, help="A query whose first column holds such ids."),
    click.option("--include", metavar="A,B", multiple=True, help="Ids that must be members."),
    click.option("--budget", type=float, metavar="AMOUNT", help="The most that the members may cost together."),
    click.option("--costs-file", metavar="FILE", multiple=True, help="A table of ids and costs.  [default: 1 each]"),
    click.option("--costs-query", metavar="CYPHER", multiple=True, help="A query that returns ids and costs."),
    click.option("--cost-column", metavar="COLUMN", help="The costs in that file or query, if there is a choice."),
    click.option("--without", metavar="A,B", multiple=True, help="Answer as if these users were not in the network."),
    click.option("--id-column", metavar="COLUMN", help="The ids in those files: a name, or a position from 1."),
    click.option("--encoding", metavar="NAME", help="For files that are not Unicode, such as cp1252."),
    click.option("--decimal", type=click.Choice([".", ","]), help="For values and costs such as 1,250."),
    click.option("--skip-unknown", is_flag=True, help="Leave out ids that the graph does not have."),
    click.option("--ignore-case", is_flag=True, help="Match ids in any letter case, as e-mail addresses need."),
    number_option("--min-distance", help="Members are at least this many hops from every target user."),
    number_option("--time-limit", help="Seconds, after which the best found is returned with an upper bound."),
    click.option(
        "--explain",
        is_flag=True,
        help="Show each member's share and strongest path, and who is reached best and worst.",
    ),
    click.option(
        "--compare", is_flag=True, help="Show what no ties, each k, the obvious choice and other probabilities give."
    ),
    click.option("--verify", is_flag=True, help="Check the answer against the live graph, with separate code."),
    click.option(
        "--simulate", type=int, metavar="RUNS", help="Estimate how many target users each community would activate."
    ),
    click.option(
        "--shield",
        type=int,
        metavar="RUNS",
        help="Estimate how many target users it would save from an outbreak by being immune.",
    ),
    click.option(
        "--sources",
        metavar="A,B",
        multiple=True,
        help="Where outbreaks start.  [default: a random user outside the target]",
    ),
    number_option("--seed", help="The seed of all random draws."),
    click.option("--chances", metavar="FILE.csv", help="Write each target user's chance of being reached."),
    click.option("--report", metavar="FILE.html", help="Write an interactive page that works offline."),
    click.option("--plot", metavar="FILE.png", help="Write a figure: .png, .svg or .pdf."),
    click.option("--anonymize", is_flag=True, help="Name nobody in the page or the figure."),
    click.option("--save", metavar="NAME", help="Store the communities in Neo4j under this name."),
    click.option("--overwrite", is_flag=True, help="Replace a saved result, or a file of chances, of that name."),
    format_option("json", "csv"),
    graph_options,
)
