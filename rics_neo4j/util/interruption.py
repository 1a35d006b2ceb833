"""Ctrl-C for a query that runs on a thread of its own, which no signal reaches."""

from contextvars import ContextVar


class Interruption:
    """What another thread has asked of the work that holds this."""

    def __init__(self) -> None:
        self._pending = False
        self.abandoned = False

    def request(self) -> None:
        """Interrupt once, so that a search ends with the best that it has found."""
        self._pending = True

    def abandon(self) -> None:
        """Interrupt again and again, since nobody waits for the result."""
        self.abandoned = True

    def deliver(self) -> None:
        if self._pending or self.abandoned:
            self._pending = False
            raise KeyboardInterrupt


current: ContextVar[Interruption | None] = ContextVar("interruption", default=None)


def allow_interruption() -> None:
    """Raise `KeyboardInterrupt` if another thread has asked for that."""
    if interruption := current.get():
        interruption.deliver()
