"""Choose sets for a goal: draw samples, search on them, and draw more until the choice is sharp enough.

Small samples are cheap to search widely, and large ones tell close sets apart. So each stage starts from the winners of
the last. The sizes of the stages follow from counted work, and the deadline only cuts them short.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto

from rics_neo4j.goals.contest import Contest
from rics_neo4j.goals.effort import (
    FEWEST_SAMPLES,
    FIRST_SAMPLES,
    FIRST_SET_ONLY,
    GROWTH,
    SECONDS_OF_USUAL_EFFORT,
    SHARPNESS,
    WHOLE_HITS,
)
from rics_neo4j.goals.samples import MEMORY, Purpose, Samples
from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Floats
from rics_neo4j.model.query import Query
from rics_neo4j.search.context import Vet
from rics_neo4j.search.eligibility import affordable
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.clock import Clock

_FIRST_SHARE = 0.02
"""Of the work allowed for drawing, for the first samples."""
_LEAST_BOUNDING_SECONDS = 0.3
_OVERRUN = 1.5
"""By this factor the drawing may cost more than was foreseen."""


class _Phase(Enum):
    PILOT = auto()
    EXPLORING = auto()
    POLISHING = auto()


class Choice:
    """Several queries with one target and one goal, answered on the same samples."""

    def __init__(self, packed: Packed, queries: Sequence[Query], roles: Roles, vet: Vet, clock: Clock) -> None:
        self._packed, self._roles, self._vet, self._clock = packed, roles, vet, clock
        self.contests = [Contest(packed, query, roles, vet, clock) for query in queries]
        self.untied: Contest | None = None
        """For as many users as the last contest's winner has, without ties. It gets only a greedy choice."""
        self.hurried = False
        """Whether the deadline has cut anything short."""
        self.within_reach = 0.0
        """What making everyone a member would be worth in the samples."""

    def stages(self, deadline: float, start: list[FoundCommunity]) -> Iterator[None]:
        """Advance the contests, pausing after each stage. A `start` must be allowed in the last of them."""
        query, clock = self.contests[0].query, self._clock
        if not any(contest.eligible.any() for contest in self.contests):
            return
        samples = Samples(self._packed, query, self._roles, affordable(self._roles), Purpose.CHOOSING, clock)
        usual = samples.goal.effort.drawing
        most = usual * max(1.0, query.time_limit / SECONDS_OF_USUAL_EFFORT)
        phase, count, allowance, drawing = _Phase.PILOT, FIRST_SAMPLES, _FIRST_SHARE * usual, 0.0
        for stage in itertools.count(1):
            clock.deadline, before = (clock.elapsed + deadline) / 2, samples.work
            if not samples.draw(count, allowance) and (self._is_late() or stage > 1):
                phase = _Phase.POLISHING
            drawing += samples.work - before
            ceilings, self.within_reach = samples.ceilings(), samples.within_reach
            self._search(samples, ceilings, phase, deadline, start)
            if self._is_late() or phase is _Phase.POLISHING:
                clock.deadline = max(deadline, clock.elapsed + _LEAST_BOUNDING_SECONDS)
                for contest in self.contests:
                    contest.tighten_bound(samples, ceilings, stage)
                clock.deadline = math.inf
                return
            yield
            needed = max(_samples_needed(contest, samples) for contest in self.contests)
            possible = len(samples) * min(most / drawing, MEMORY / max(1, samples.memory))
            phase, count = _next_stage(phase, len(samples), min(needed, possible))
            allowance = _OVERRUN * most - drawing

    def _search(
        self, samples: Samples, ceilings: Floats, phase: _Phase, deadline: float, start: list[FoundCommunity]
    ) -> None:
        clock, last = self._clock, self.contests[-1]
        effort = samples.goal.effort
        by_phase = {
            _Phase.PILOT: FIRST_SET_ONLY,
            _Phase.EXPLORING: effort.exploring,
            _Phase.POLISHING: effort.polishing,
        }
        for turn, contest in enumerate(self.contests):
            # Half of the time that is left is shared out evenly, so a hard search leaves some.
            clock.deadline = deadline - max(0.0, deadline - clock.elapsed) * (1 - 1 / (len(self.contests) - turn)) / 2
            starts = self.contests[turn - 1].winners[:1] if turn else []
            starts = starts + start if contest is last and phase is not _Phase.PILOT else starts
            contest.advance(samples, ceilings, by_phase[phase], starts, last=phase is _Phase.POLISHING)
            self._is_late()
        if last.winners and not last.query.relaxed and phase is not _Phase.PILOT:
            size = len(last.winners[0].members)
            if self.untied is None or self.untied.query.size != size:
                query = replace(last.query, relaxed=True, size=size, top=1)
                self.untied = Contest(self._packed, query, self._roles, self._vet, clock)
                self.untied.advance(samples, ceilings, FIRST_SET_ONLY, [], last=False)

    def _is_late(self) -> bool:
        self.hurried |= self._clock.expired
        return self._clock.expired


def _next_stage(phase: _Phase, drawn: int, wanted: float) -> tuple[_Phase, int]:
    """What to do next, and on how many samples, so as to end with about as many as are `wanted`."""
    if phase is _Phase.EXPLORING:
        return _Phase.POLISHING, math.ceil(max(drawn, wanted))
    if wanted > GROWTH**3 * drawn:  # So few samples say little of how many are needed.
        return _Phase.PILOT, GROWTH**2 * drawn
    return _Phase.EXPLORING, math.ceil(max(drawn, wanted / GROWTH))


def _samples_needed(contest: Contest, samples: Samples) -> float:
    """How many samples would tell the worth of each of the winner's members sharply enough, and give a useful bound."""
    estimate = contest.estimate
    if not estimate.mean:
        return math.inf if contest.eligible.any() else 0.0
    members = len(contest.winners[0].members)
    to_choose = len(samples) * members * (estimate.doubt / estimate.mean / SHARPNESS) ** 2
    return max(FEWEST_SAMPLES, to_choose, WHOLE_HITS * samples.most / estimate.mean)
