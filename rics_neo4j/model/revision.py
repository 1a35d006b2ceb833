"""A state of an index."""

from typing import NamedTuple


class Revision(NamedTuple):
    """A generation's base, and so many patches. The `tag` is a hash of them all."""

    tag: str = ""
    number: int = 0


BASE = Revision()
