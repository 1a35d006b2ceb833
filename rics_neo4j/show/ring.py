"""Who knows whom among the members: they stand on a circle, so that no tie runs through a third."""

import math
from typing import NamedTuple

from rics_neo4j.model.answer import Community, PlainAnswer
from rics_neo4j.show import wording
from rics_neo4j.show.drawing import MAX_MEMBERS


class Seat(NamedTuple):
    label: str
    x: float
    """With `y`, a point on the unit circle; y grows downwards."""
    y: float


class Ring(NamedTuple):
    seats: list[Seat]
    ties: list[tuple[Seat, Seat]]


def ring_of(answer: PlainAnswer, community: Community) -> Ring:
    """Seat the strongest members clockwise from the top. Many get an even number of seats, so that their names fit."""
    members = community.members[:MAX_MEMBERS]
    turn = 2 * math.pi / (len(members) + len(members) % 2 * (len(members) > 7))
    seats = {
        member.id: Seat(
            wording.clipped(wording.called(answer, member.id), 14),
            math.sin(turn * (i + 0.5)),
            -math.cos(turn * (i + 0.5)),
        )
        for i, member in enumerate(members)
    }
    ties = [
        (seats[tie.source], seats[tie.target]) for tie in community.ties if {tie.source, tie.target} <= seats.keys()
    ]
    return Ring(list(seats.values()), ties)
