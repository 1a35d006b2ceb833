"""What a scan met and cannot use."""

from collections import defaultdict

from neo4j.time import Duration

from rics_neo4j.model.ids import as_id
from rics_neo4j.model.probability import Fault, ProbabilityRule
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param


class InvalidValues:
    """Collects the unusable values that a scan meets.

    Each fault is known by where it is, so that one which a scan meets twice counts once.
    """

    def __init__(self) -> None:
        self._found: dict[object, tuple[str, str]] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, where: object, kind: str, example: str) -> None:
        self._found[where] = kind, example

    def checked_id(self, where: object, value: object, whose: str, example: str) -> str | None:
        """The id that a value stands for; None if it cannot be one. `whose` is such as "node(s) whose 'email'"."""
        if not (user_id := as_id(value)):
            fault = "missing" if value in (None, "") else "neither text nor a whole number that is exact"
            self.add(where, f"{whose} is {fault}", example)
        return user_id or None

    def check_value(self, where: object, value: object, rule: ProbabilityRule, whose: str, source: object) -> bool:
        """Whether the rule can use this value of an edge from `source`."""
        if value is None or (isinstance(value, int | float) and not isinstance(value, bool)):
            fault = rule.fault(value)
        else:
            fault = Fault("is not a number", _how_to_convert(value))
        if fault:
            shown = "null" if value is None or value != value else listing([value])
            self.add(where, f"{whose} {fault.cause} ({fault.remedy})", f"{shown} from {listing([source])}")
        return not fault

    def keep_those_in(self, other: "InvalidValues") -> None:
        self._found = {where: fault for where, fault in self._found.items() if where in other._found}

    def sentences(self) -> list[str]:
        examples: defaultdict[str, list[str]] = defaultdict(list)
        for kind, example in self._found.values():
            examples[kind].append(example)
        return [
            f"{len(found):,} {kind}; for example {', '.join(found[:3])}." for kind, found in sorted(examples.items())
        ]

    def refuse(self, advice: str) -> None:
        if self:
            raise DataError("\n".join(["The graph has values that cannot be used:", *self.sentences(), advice]))


def _how_to_convert(value: object) -> str:
    examples = {str: "toFloat(r.x)", bool: "toInteger(r.x)", list: "size(r.x)", Duration: "r.x.minutes"}
    example = next((f", as in {cypher} AS value" for kind, cypher in examples.items() if isinstance(value, kind)), "")
    return f"Make one of it in {param('ties_query')}{example}"
