"""Each move of the local search, on a case that greedy choice alone gets wrong."""

import itertools

import networkx as nx
import numpy as np
import pytest
from helpers import index_of

from rics_neo4j import Query
from rics_neo4j.goals.contest import Contest
from rics_neo4j.goals.effort import FIRST_SET_ONLY
from rics_neo4j.goals.samples import Purpose, Samples
from rics_neo4j.model.goal import SearchEffort
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.util.clock import Clock

WITHOUT_RESTARTS = SearchEffort(1e12, patience=0)


class Case:
    """Members who are each sure to reach their own list of target users."""

    def __init__(self, reached, **asked):
        arcs = [(user, f"t{number}", {"probability": 1.0}) for user in reached for number in reached[user]]
        self.packed = index_of(nx.DiGraph(arcs)).packed
        self.query = Query(target=[arc[1] for arc in arcs], goal="reach", relaxed=True, **asked)
        self.roles = assign_roles(self.packed, self.query)
        self.samples = Samples(self.packed, self.query, self.roles, self.roles.candidates, Purpose.CHOOSING, Clock())
        self.samples.draw(40_000, np.inf)

    def winner(self, effort, start=""):
        contest = Contest(self.packed, self.query, self.roles, pass_everyone, Clock())
        starts = [FoundCommunity(tuple(sorted(self.packed.positions(list(start)).tolist())), None)] if start else []
        contest.advance(self.samples, self.samples.ceilings(), effort, starts, last=False)
        return contest.winners[0].members

    def named_winner(self, effort, start=""):
        return "".join(sorted(map(self.packed.id_of, self.winner(effort, start))))


def test_a_swap_brings_in_someone_who_adds_little_until_a_member_goes():
    """b reaches all that a does, and one more. Beside a, that one is all that b adds."""
    case = Case({"a": range(9), "b": range(10), "c": range(10, 20)}, size=2)
    assert case.named_winner(FIRST_SET_ONLY, "ac") == "ac"
    assert case.named_winner(WITHOUT_RESTARTS, "ac") == "bc"


def test_a_new_plan_gives_up_two_members_for_one_who_costs_as_much_as_both():
    reached = {"a": range(3), "b": range(3, 6), "c": range(6, 16)}
    case = Case(reached, size=2, costs={"c": 2}, budget=2)
    assert case.named_winner(FIRST_SET_ONLY, "ab") == "ab"
    assert case.named_winner(WITHOUT_RESTARTS, "ab") == "c"


def test_a_restart_leaves_a_set_that_no_one_move_improves():
    """a and b reach 14, and any three of the four overlap more. c and d reach all 16."""
    rows = {"a": [0, 1, 2, 3, 8, 9, 10], "b": [4, 5, 6, 11, 12, 13, 14], "c": range(8), "d": range(8, 16)}
    case = Case(rows, size=2)
    assert case.named_winner(WITHOUT_RESTARTS, "ab") == "ab"
    assert case.named_winner(SearchEffort(1e12, patience=4), "ab") == "cd"


@pytest.mark.parametrize("seed", range(3))
def test_among_many_who_overlap_the_search_beats_greedy_choice_and_comes_near_the_best(seed):
    draw = np.random.default_rng(seed)
    case = Case({f"u{user}": draw.choice(40, draw.integers(10, 14), replace=False) for user in range(18)}, size=5)
    users = np.flatnonzero(case.roles.candidates).tolist()
    best = max(case.samples.estimate(members).mean for members in itertools.combinations(users, 5))
    greedy, found = (case.samples.estimate(case.winner(one)).mean for one in (FIRST_SET_ONLY, SearchEffort(1e12, 24)))
    assert greedy < found and found > 0.97 * best
