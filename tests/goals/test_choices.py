"""Sets chosen for a goal against the best of all, by enumeration of the cascades. No server is needed."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from cascades import Cascades, coin_world
from helpers import hub_network, index_of, scattered
from oracle import World, with_terms

from rics_neo4j import Query
from rics_neo4j.api.query import by_samples
from rics_neo4j.api.query.search import by_size, search
from rics_neo4j.diffusion import cuts
from rics_neo4j.goals import choose as stages
from rics_neo4j.goals import local_search, samples
from rics_neo4j.goals.contest import Contest
from rics_neo4j.model.goal import GOALS, Effort, SearchEffort
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.util import clock


def chosen(packed, query):
    """Each set as ids with its outcome, and all that the searches found."""
    found = search(packed, by_size(query), assign_roles(packed, query), pass_everyone, clock.Clock())
    sets = found.solutions[-1].communities
    return [(frozenset(map(packed.id_of, one.members)), found.worths[one.members]) for one in sets], found


def question(world, draw, goal):
    users = draw.sample(list(world.keywords), 4)
    asked = {"goal": goal, "target": users[: draw.randint(2, 3)], "k": draw.randint(2, 3), "size": draw.randint(2, 4)}
    asked |= {"relaxed": draw.random() < 0.5, "sources": users[3:] * (goal == "protect") * draw.randint(0, 1)}
    asked |= {"top": 2, "disjoint": True} if draw.random() < 0.2 else {}
    return Query(**with_terms(world, asked, draw) if draw.random() < 0.6 else asked)


@pytest.mark.parametrize("goal", ["reach", "protect"])
@pytest.mark.parametrize("seed", range(12))
def test_a_choice_is_within_sampling_error_of_the_best(usual_effort, seed, goal):
    world, draw = coin_world(seed), random.Random(seed)
    packed, cascades = index_of(world.as_networkx()).packed, Cascades(world)
    for query in (question(world, draw, goal) for _ in range(2)):
        worths = {members: cascades.worth(query, members) for members in world.communities(query)}
        sets, found = chosen(packed, query)
        assert bool(sets) == bool(worths) or not any(worths.values())
        assert found.bounds[0] >= max(worths.values(), default=0) - 1e-9
        for members, outcome in sets:
            assert outcome.mean == pytest.approx(worths[members], abs=2 * outcome.margin + 1e-9)
        # They are listed by their fresh outcomes, which may turn two close ones round.
        for members in sorted((members for members, _ in sets), key=worths.get, reverse=True):
            assert worths[members] >= 0.985 * max(worths.values()) - 1e-9
            worths = {other: worth for other, worth in worths.items() if other.isdisjoint(members)}


def arcs_world(text, probability=1.0):
    arcs = [(u, v, probability) for u, v in text.split()]
    return World({user: [] for arc in arcs for user in arc[:2]}, arcs, directed=True)


def best_of(world, **query):
    return chosen(index_of(world.as_networkx()).packed, Query(**query))[0][0]


def test_two_who_reach_the_same_people_are_not_both_chosen():
    world = arcs_world("a1 a2 a3 b1 b2 b3 c4")
    members, outcome = best_of(world, target=list("1234"), goal="reach", relaxed=True, size=2)
    assert "c" in members and outcome.mean == 4


def test_the_greedy_first_choice_is_given_up():
    """a reaches the most alone, and b and c everyone together."""
    world = arcs_world("a2 a3 a4 a5 b1 b2 b3 c4 c5 c6")
    assert best_of(world, target=list("123456"), goal="reach", relaxed=True, size=2)[0] == {"b", "c"}


def test_two_who_block_only_together_are_found():
    world = arcs_world("sa sb a1 b1 a2 b2 a3 b3 sc c4")
    query = Query(target=list("1234"), sources=["s"], goal="protect", relaxed=True, size=2)
    ((members, outcome),), found = chosen(index_of(world.as_networkx()).packed, query)
    assert (members, outcome.mean) == ({"a", "b"}, 3) and found.bounds[0] > 3


@pytest.mark.parametrize("way", ["by score", "by cuts"])
@pytest.mark.parametrize("probability", [1.0, 0.9])
def test_a_cut_of_three_is_found(way, probability, monkeypatch):
    """Behind the cut lies a layer of users who may not be members, so that in the second case the score misleads."""
    behind = ["m"] if way == "by cuts" else [f"t{n}" for n in range(40)]
    arcs = [arc for cut in ("c0", "c1", "c2") for arc in [("s", cut), *((cut, user) for user in behind)]]
    arcs += [arc for n in range(10) for arc in (("s", f"d{n}"), (f"d{n}", f"x{n}"), (f"d{n}", f"y{n}"))]
    if way == "by cuts":
        arcs += [(user, f"t{n}") for n in range(40) for user in ("m", "idle1", "idle2", "idle3")]
        monkeypatch.setattr(by_samples, "_LONGEST_SCORED", 0)
    else:
        monkeypatch.setattr(cuts, "_OUTBREAKS", 0)
    monkeypatch.setattr(local_search, "_LONG_SHOTS", 0)
    world = World({user: [] for arc in arcs for user in arc}, [(*arc, probability) for arc in arcs], True)
    question = {"target": [user for user in world.keywords if user[0] in "txy"], "exclude": ["m"], "sources": ["s"]}
    assert best_of(world, **question, goal="protect", relaxed=True, size=3)[0] == {"c0", "c1", "c2"}


@pytest.mark.parametrize("goal", [{"goal": "reach"}, {"goal": "protect", "sources": ["s"]}])
def test_a_rare_user_of_great_value_is_within_the_margin(goal):
    arcs = [("s", "a", 1.0), ("a", "m", 1e-5), ("m", "rich", 1.0), *(("a", f"t{n}", 0.997) for n in range(10))]
    world = World({user: [] for arc in arcs for user in arc[:2]}, arcs, True)
    question = {
        "target": ["rich", *(f"t{n}" for n in range(10))],
        "target_values": {"rich": 1e6},
        "exclude": ["s", "m"],
    }
    _, outcome = best_of(world, **question, **goal, relaxed=True, size=1)
    assert abs(outcome.mean - 19.97) < 1.5 * outcome.margin < 30


@pytest.mark.parametrize("goal", ["reach", "protect"])
@pytest.mark.parametrize("polls", [10, 100])
def test_every_size_gets_a_set_when_time_runs_short(goal, polls, monkeypatch):
    packed, looks = hub_network(3000), iter(range(10**9))
    monkeypatch.setattr(samples, "_TOO_SMALL_FOR_THREADS", 0)
    monkeypatch.setattr(clock.Clock, "expired", property(lambda self: next(looks) >= polls and self.deadline < np.inf))
    query = Query(target=scattered(packed, 200), goal=goal, relaxed=True, sizes=range(1, 31), time_limit=0.1)
    found = chosen(packed, query)[1]
    worths = [found.best_worth(solution) for solution in found.solutions]
    assert found.hurried and worths == sorted(worths) and all(solution.communities for solution in found.solutions)
    assert len(found.solutions[-1].communities[0].members) > 20


@pytest.mark.parametrize("goal", ["reach", "protect"])
def test_nobody_is_taken_who_adds_nothing(goal):
    query = {"target": ["t"], "goal": goal, "relaxed": True, "size": 3, "sources": ["s"] * (goal == "protect")}
    assert len(best_of(arcs_world("sa ab bc ct"), **query)[0]) == 1


def test_where_cascades_are_too_rare_the_score_decides():
    arcs = [("a", "m", 1e-12), ("b", "m", 3e-12), ("c", "m", 2e-12), ("m", "t", 1.0)]
    query = Query(target=["t"], exclude=["m"], goal="reach", relaxed=True, size=2)
    sets, found = chosen(index_of(World({user: [] for user in "abcmt"}, arcs, True).as_networkx()).packed, query)
    assert sets[0][0] == {"b", "c"} and "the best found by score" in found.notes[0]
    assert sets[0][1].mean == 0 < sets[0][1].margin and found.bounds[0] > 5e-12


@pytest.mark.parametrize(
    ("arcs", "winners", "by_score"), [("a1 a2 a3 b1 b2 b3 c4 c5", "ac", False), ("a1 a2 b1", "ab", True)]
)
def test_few_samples_must_clearly_beat_the_score(arcs, winners, by_score, monkeypatch):
    monkeypatch.setattr(Contest, "is_decided", False)
    world = arcs_world(arcs)
    query = Query(target=[user for user in world.keywords if user.isdigit()], goal="reach", relaxed=True, size=2)
    ((members, _),), found = chosen(index_of(world.as_networkx()).packed, query)
    assert members - {"a", "b"} == set(winners) - {"a", "b"} and len(members) == 2
    assert bool(found.notes) == by_score


def test_the_outcome_is_not_flattered_by_the_draws_that_chose(monkeypatch):
    """Of 400 equal users, the best in a small sample seems several times as good as they are."""
    little = GOALS["reach"].effort._replace(drawing=2e5)
    monkeypatch.setitem(GOALS, "reach", replace(GOALS["reach"], effort=little))
    monkeypatch.setattr(Contest, "is_decided", True)
    graph = nx.DiGraph([(f"u{n}", f"t{n}", {"probability": 0.5}) for n in range(400)])
    query = Query(target=[f"t{n}" for n in range(400)], goal="reach", relaxed=True, size=5)
    sets, found = chosen(index_of(graph).packed, query)
    assert sets[0][1].mean == pytest.approx(2.5, rel=0.05) and found.bounds[0] > 5


@pytest.mark.parametrize("goal", ["reach", "protect"])
def test_the_seed_and_not_the_number_of_threads_decides(goal, monkeypatch):
    monkeypatch.setitem(GOALS, goal, replace(GOALS[goal], effort=Effort(1e8, *[SearchEffort(5e7, 8)] * 2, 5e7, 5e7)))
    packed = hub_network(3000)
    query = {"target": scattered(packed, 200), "goal": goal, "k": 3, "size": 6, "time_limit": 1e6}
    first = chosen(packed, Query(**query))[0]
    for threads in (1, 5):
        with ThreadPoolExecutor(threads) as pool:
            monkeypatch.setattr(clock, "_workers", lambda pool=pool: pool)
            assert chosen(packed, Query(**query))[0] == first
            assert chosen(packed, Query(**query, seed=1))[0] != first


@pytest.mark.parametrize("goal", ["reach", "protect"])
def test_the_samples_keep_to_their_memory(goal, monkeypatch):
    monkeypatch.setattr(samples, "MEMORY", 1 << 20)
    monkeypatch.setattr(stages, "MEMORY", np.inf)  # As if it had been foreseen wrongly.
    peaks, draw = [], samples.Samples.draw
    monkeypatch.setattr(samples.Samples, "draw", lambda self, *rest: (draw(self, *rest), peaks.append(self.memory))[0])
    packed = hub_network(3000)
    assert chosen(packed, Query(target=scattered(packed, 200), goal=goal, relaxed=True))[0]
    assert 1 << 20 <= max(peaks) < 1.3 * (1 << 20)


@pytest.mark.parametrize("goal", ["reach", "protect"])
@pytest.mark.parametrize("polls", [3, 10, 30, 100, 300])
def test_a_deadline_at_any_moment_leaves_an_allowed_set_and_a_true_bound(goal, polls, monkeypatch):
    world, looks = coin_world(3), iter(range(10**9))
    packed, cascades = index_of(world.as_networkx()).packed, Cascades(world)
    monkeypatch.setattr(samples, "_TOO_SMALL_FOR_THREADS", 0)
    monkeypatch.setattr(clock.Clock, "expired", property(lambda self: next(looks) >= polls and self.deadline < np.inf))
    query = Query(target=["u0", "u1", "u2"], goal=goal, k=2, size=3)
    sets, found = chosen(packed, query)
    allowed = world.communities(query)
    assert all(members in allowed for members, _ in sets) and (sets or polls < 30)
    assert found.bounds[0] >= max(cascades.worth(query, members) for members in allowed)
    assert polls > 100 or "cut the search short" in found.notes[0]


def test_the_bound_knows_that_two_reach_the_same_people():
    """By each user's reach alone, a and b would be worth all ten."""
    world = arcs_world("a0 a1 a2 a3 a4 a5 b0 b1 b2 b3 b4 b5 c6 d7 e8 f9")
    query = Query(target=list("0123456789"), goal="reach", relaxed=True, size=2)
    assert 7 <= chosen(index_of(world.as_networkx()).packed, query)[1].bounds[0] < 9


def test_the_bound_knows_that_two_are_not_tied():
    world = arcs_world("a0 a1 a2 a3 a4 ax b5 b6 b7 b8 b9 by")
    query = Query(target=list("0123456789"), goal="reach", k=2, size=2)
    assert 5 <= chosen(index_of(world.as_networkx()).packed, query)[1].bounds[0] < 6
