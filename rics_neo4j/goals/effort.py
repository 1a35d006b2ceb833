"""How many samples a goal gets, and how much work. Work is in steps, of about a nanosecond each on one core."""

from typing import NamedTuple


class SearchEffort(NamedTuple):
    work: float
    patience: int
    """So many restarts in a row may find nothing better."""


class Effort(NamedTuple):
    """The most work for each part of a query."""

    drawing: float
    exploring: SearchEffort
    """For the last stage but one, on a part of the samples."""
    polishing: SearchEffort
    """For the last stage."""
    checking: float
    """For the fresh draws."""


EFFORT = {
    "reach": Effort(1.0e9, SearchEffort(0.3e9, 24), SearchEffort(0.3e9, 8), 0.5e9),
    "protect": Effort(1.6e9, SearchEffort(0.9e9, 16), SearchEffort(1.2e9, 0), 0.8e9),
}
FIRST_SET_ONLY = SearchEffort(0.0, 0)
SHARPNESS = 0.02
"""The standard error, as a share of a member's worth, at which no more samples are drawn to choose by."""
CHECKED_TO = 0.007
"""The same for the fresh draws, as a share of the outcome."""
ROUGH, MORE_IF_ROUGH = 0.05, 5
"""An outcome whose standard error is still this share of it gets so many times the work."""
FIRST_SAMPLES = 1024
FEWEST_SAMPLES = 20_000
"""Drawn even if fewer seem to do, work allowing. A small sample can miss what is rare and large."""
GROWTH = 6
"""The last stage has this many times the samples of the one before."""
