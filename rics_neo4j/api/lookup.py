"""Finding out who and what a graph holds."""

import heapq
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

from rics_neo4j.api.query.open_index import OpenIndex
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.network import Network
from rics_neo4j.model.status import User


def everyone(index: OpenIndex) -> Iterator[User]:
    """The users as queries see them: from the index if there is one, else from the graph itself."""
    record = index.record()
    if record.generation and record.generation.version == record.version:
        return _users_of_index(index.packed(record))
    return _users_of_network(index.network())


def _users_of_network(network: Network) -> Iterator[User]:
    for user_id, name, keywords in zip(network.ids, network.names, network.keywords, strict=True):
        yield User(user_id, name or None, keywords)


def _users_of_index(packed: Packed) -> Iterator[User]:
    starts, numbers = (column.tolist() for column in packed.keyword_lists)
    words = [packed.vocabulary[number] for number in numbers]
    for user, (user_id, name) in enumerate(zip(packed.texts("id"), packed.texts("name"), strict=True)):
        yield User(user_id, name or None, tuple(words[starts[user] : starts[user + 1]]))


def keyword_counts(users: Iterable[User]) -> list[tuple[str, int]]:
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for spelling, count in sorted(Counter(keyword for user in users for keyword in user.keywords).items()):
        counts[spellings.setdefault(fold(spelling), spelling)] += count
    return sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))


def find_users(users: Iterable[User], text: str, limit: int) -> list[User]:
    wanted = _plain(text.strip())
    texts = ((user, _plain(user.id), _plain(user.name or "")) for user in users)
    found = (
        (wanted not in (id_, name or id_), user.id, user)
        for user, id_, name in texts
        if wanted in id_ or wanted in name
    )
    return [user for _, _, user in heapq.nsmallest(limit, found)]


def _plain(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter)
    )
