"""How many samples are drawn, whichever the goal. Each goal's own effort is in `model/goal.py`."""

from rics_neo4j.model.goal import SearchEffort

FIRST_SET_ONLY = SearchEffort(0.0, 0)
SHARPNESS = 0.02
"""The standard error, as a share of a member's worth, at which no more samples are drawn to choose by."""
WHOLE_HITS = 300
"""For a margin of a quarter on the bound, a set's total over the samples must be so many times the most in one."""
SECONDS_OF_USUAL_EFFORT = 10
"""Under a longer time limit, samples that are not sharp enough get more work, in proportion."""
CHECKED_TO = 0.007
"""The same for the fresh draws, as a share of the outcome."""
ROUGH, MORE_IF_ROUGH = 0.05, 5
"""An outcome whose standard error is still this share of it gets so many times the work."""
FIRST_SAMPLES = 1024
FEWEST_SAMPLES = 20_000
"""Drawn even if fewer seem to do, work allowing. A small sample can miss what is rare and large."""
GROWTH = 6
"""The last stage has this many times the samples of the one before."""
