"""The flags of `rics query` and `rics evaluate`, grouped by the question that they answer."""

import json
from typing import Any

import click
from cloup import option

from rics_neo4j import Query
from rics_neo4j.commands.options import Decorator, format_option, graph_options, option_group, options
from rics_neo4j.model.goal import GOALS
from rics_neo4j.model.query import PRUNING, STRUCTURES
from rics_neo4j.util.errors import ParameterError, listing


def number_option(*names: str, help: str) -> Decorator:
    """An option whose default is that of the query's field."""
    default = getattr(Query, names[0].lstrip("-").replace("-", "_"))
    return option(*names, type=type(default), metavar="N", default=default, show_default=True, help=help)


_target = option_group(
    "Whom to reach",
    option("--center", metavar="ID", help="The target is this user and the matching users around them."),
    option("--target", metavar="A,B", multiple=True, help="Or: the ids of the target itself."),
    option("--target-file", metavar="FILE", multiple=True, help="Or: a file of those ids, one a line or in a table."),
    option("--target-query", metavar="CYPHER", multiple=True, help="Or: a query whose first column holds them."),
    option(
        "--target-keywords",
        metavar="A,B",
        multiple=True,
        help="Or: everyone with one of these. With --center: keywords for the target alone.",
    ),
    option("--target-radius", type=int, metavar="N", help="A radius for the target alone."),
    option(
        "--value-column", metavar="COLUMN", help="What each target user is worth, in that file or query.  [default: 1]"
    ),
)
_goal = option_group(
    "What the members should achieve",
    option(
        "--goal",
        type=click.Choice(GOALS),
        help="Choose by score, by the target users reached, or by those protected.  [default: score]",
    ),
    option(
        "--sources",
        metavar="A,B",
        multiple=True,
        help="Where outbreaks start.  [default: a random user outside the target]",
    ),
    option("--without", metavar="A,B", multiple=True, help="Answer as if these users were not in the network."),
)
_candidates = option_group(
    "Who may be a member",
    option(
        "--keywords",
        metavar="A,B",
        multiple=True,
        help="A user matches if they have any of these.  [default: everyone]",
    ),
    option("--include", metavar="A,B", multiple=True, help="Ids that must be members."),
    option("--exclude", metavar="A,B", multiple=True, help="Ids that may not be members."),
    option("--exclude-file", metavar="FILE", multiple=True, help="A file of such ids."),
    option("--exclude-query", metavar="CYPHER", multiple=True, help="A query whose first column holds such ids."),
    number_option("--min-distance", help="Members are at least this many hops from every target user."),
)
_shape = option_group(
    "How many, and how closely tied",
    number_option("--size", help="The most members of a community."),
    option("--relaxed", is_flag=True, help="Ask for no ties between the members."),
    number_option("-k", "--k", help="Each tie of a community lies in k - 2 of its triangles."),
    number_option("--radius", help="The most hops from a center, for the communities and the target."),
    option("--structure", type=click.Choice(STRUCTURES), help="With core, each member has k ties.  [default: truss]"),
)
_budget = option_group(
    "What they may cost",
    option("--budget", type=float, metavar="AMOUNT", help="The most that the members may cost together."),
    option("--costs-file", metavar="FILE", multiple=True, help="A table of ids and costs.  [default: 1 each]"),
    option("--costs-query", metavar="CYPHER", multiple=True, help="A query that returns ids and costs."),
    option("--cost-column", metavar="COLUMN", help="The costs in that file or query, if there is a choice."),
)
_several = option_group(
    "More than one answer",
    number_option("--top", help="How many communities."),
    option("--disjoint", is_flag=True, help="Each shares nobody with those before it."),
    option("--sizes", metavar="N,N", multiple=True, help="In place of --size: the best community for each of these."),
)
_insight = option_group(
    "What else to find out",
    option(
        "--explain",
        is_flag=True,
        help="Show each member's share and strongest path, and who is reached best and worst.",
    ),
    option(
        "--compare", is_flag=True, help="Show what no ties, each k, the obvious choice and other probabilities give."
    ),
    option(
        "--simulate", type=int, metavar="RUNS", help="Estimate how many target users each community would activate."
    ),
    option(
        "--shield",
        type=int,
        metavar="RUNS",
        help="Estimate how many target users it would save from an outbreak by being immune.",
    ),
    option("--verify", is_flag=True, help="Check the answer against the live graph, with separate code."),
)
_outputs = option_group(
    "Where the answer goes",
    format_option("json", "csv"),
    option("--report", metavar="FILE.html", help="Write an interactive page that works offline."),
    option("--plot", metavar="FILE.png", help="Write a figure: .png, .svg or .pdf."),
    option("--chances", metavar="FILE.csv", help="Write each target user's chance of being reached."),
    option("--anonymize", is_flag=True, help="Name nobody in the page or the figure."),
    option("--save", metavar="NAME", help="Store the communities in Neo4j under this name."),
    option("--overwrite", is_flag=True, help="Replace a saved result, or a file of chances, of that name."),
)
_lists = option_group(
    "How your files and queries are read",
    option("--id-column", metavar="COLUMN", help="The ids in those files: a name, or a position from 1."),
    option("--skip-unknown", is_flag=True, help="Leave out ids that the graph does not have."),
    option("--ignore-case", is_flag=True, help="Match ids in any letter case, as e-mail addresses need."),
    option("--encoding", metavar="NAME", help="For files that are not Unicode, such as cp1252."),
    option("--decimal", type=click.Choice([".", ","]), help="For values and costs such as 1,250."),
    option(
        "--parameters",
        metavar="NAME=TEXT",
        multiple=True,
        help='A value for $NAME in those queries. For numbers and lists, JSON: {"age": 65}',
    ),
)
_time_limit = number_option("--time-limit", help="Seconds, after which the best found is returned with an upper bound.")
_seed = number_option("--seed", help="The seed of all random draws.")
_pruning = option(
    "--pruning", type=click.Choice(PRUNING), help="For ablations: the last rule in use.  [default: influence]"
)

query_options = options(
    _target,
    _goal,
    _candidates,
    _shape,
    _budget,
    _several,
    _insight,
    _outputs,
    _lists,
    option_group("How the search runs", _time_limit, _seed, _pruning),
    graph_options,
)
evaluate_options = options(
    option_group(
        "Which set to score",
        option("--members", metavar="A,B", multiple=True, help="The ids of the set to score."),
        option("--members-file", metavar="FILE", multiple=True, help="Or: a file of them."),
    ),
    _target,
    _goal,
    _candidates,
    _shape,
    _budget,
    _insight,
    _outputs,
    _lists,
    option_group("How the search runs", _time_limit, _seed),
    graph_options,
)


def cypher_parameters(flags: tuple[str, ...]) -> dict[str, Any] | None:
    """The values that each --parameters gives, as NAME=TEXT or as a JSON object. None if there is no such flag."""
    pairs = [pair for flag in flags for pair in _pairs_in(flag)]
    names = [name for name, _ in pairs]
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise ParameterError(f"--parameters gives {listing(repeated)} more than once. Keep one value.")
    return dict(pairs) if flags else None


def _pairs_in(flag: str) -> list[tuple[str, Any]]:
    name, equals, text = flag.partition("=")
    if not flag.lstrip().startswith("{") and name and equals:
        return [(name, text)]
    try:
        return list(json.loads(flag).items())
    except (ValueError, AttributeError, RecursionError):
        raise ParameterError(
            f'--parameters takes NAME=TEXT, or a JSON object such as {{"age": 65}}; not {listing([flag])}.'
        ) from None
