"""Users' ids, names and keywords as packed columns."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.kernels.arrays import Ints, Longs, starts_of
from rics_neo4j.model.keywords import fold

LISTS = {"id_text": "id_lengths", "name_text": "name_lengths", "keyword_numbers": "keyword_counts"}
"""Each column that holds a list for every user, and the column of those lists' lengths."""


def pack_users(
    ids: Sequence[str], names: Sequence[str], keywords: Sequence[Sequence[str]], numbers: Mapping[str, int]
) -> dict[str, NDArray[Any]]:
    """Pack ids, names and keywords into the columns in `LISTS`. `numbers` goes by folded keyword."""
    columns: dict[str, NDArray[Any]] = {}
    for what, texts in (("id", ids), ("name", names)):
        encoded = list(map(str.encode, texts))
        columns[f"{what}_lengths"] = np.fromiter(map(len, encoded), np.int32, len(encoded))
        columns[f"{what}_text"] = np.frombuffer(bytearray().join(encoded), np.uint8)
    by_spelling = {spelling: numbers[fold(spelling)] for spelling in set(chain.from_iterable(keywords))}
    columns["keyword_counts"] = np.fromiter(map(len, keywords), np.int32, len(keywords))
    columns["keyword_numbers"] = np.fromiter(map(by_spelling.__getitem__, chain.from_iterable(keywords)), np.int32)
    return columns


def picked_lists(items: NDArray[Any], lengths: Ints, picks: Ints | Longs) -> NDArray[Any]:
    """Of the lists that lie one after another in `items`, the picked ones in that order."""
    own = lengths[picks]
    shifts = starts_of(lengths)[picks] - starts_of(own)[:-1]
    return np.asarray(items[np.repeat(shifts, own) + np.arange(own.sum())])
