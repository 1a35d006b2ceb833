"""What a scan met and cannot use."""

from collections import defaultdict

from rics_neo4j.model.probability import Rule
from rics_neo4j.util.errors import DataError, listing


class InvalidValues:
    """Each fault is known by where it is, so that one which a scan meets twice counts once."""

    def __init__(self) -> None:
        self._found: dict[object, tuple[str, str]] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, where: object, kind: str, example: str) -> None:
        self._found[where] = kind, example

    def check_id(self, where: object, user_id: object, whose: str, example: str) -> bool:
        """Whether it can be an id. `whose` is such as "node(s) whose 'email'"."""
        if type(user_id) in (str, int) and user_id != "":
            return True
        self.add(where, f"{whose} is {'missing' if user_id in (None, '') else 'neither text nor an integer'}", example)
        return False

    def check_value(self, where: object, value: object, rule: Rule, whose: str, source: object) -> bool:
        """Whether the rule can use this value of an edge from `source`."""
        if value is None or (isinstance(value, int | float) and not isinstance(value, bool)):
            fault = rule.fault(value)
        else:
            fault = "is not a number. Convert it with toFloat()"
        if fault:
            cause, _, remedy = fault.partition(". ")
            shown = "null" if value is None or value != value else listing([value])
            self.add(where, f"{whose} {cause} ({remedy})", f"{shown} from {listing([source])}")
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
