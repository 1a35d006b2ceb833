"""Of a flag that takes one value and is given several times, click keeps the last. That must not happen in silence."""

from collections import Counter

import click

from rics_neo4j.commands.terminal import note


def warn_of_repeats(command: click.Command | None, words: list[str], parent: click.Context) -> None:
    """Warn of each such flag among the `words` that follow the command's name."""
    if command is None:
        return
    context = click.Context(command, parent, resilient_parsing=True)
    _, rest, given = command.make_parser(context).parse_args(list(words))
    for option, count in Counter(given).items():
        if count > 1 and isinstance(option, click.Option) and not option.multiple:
            opposites = set(option.secondary_opts) & set(words) and set(option.opts) & set(words)
            if not option.is_flag or opposites:
                names = "/".join([next(name for name in option.opts if name.startswith("--")), *option.secondary_opts])
                note(f"Warning: {names} was given {count} times, and takes one value. Only the last is used.")
    if isinstance(command, click.Group) and rest:
        warn_of_repeats(command.commands.get(rest[0]), rest[1:], context)
