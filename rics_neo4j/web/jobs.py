"""Running the library's blocking calls on threads, a few at a time, so that they can be watched and stopped."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from rics_neo4j import RicsError
from rics_neo4j.util import interruption
from rics_neo4j.util.background import in_background
from rics_neo4j.util.progress import Bar
from rics_neo4j.web import limits
from rics_neo4j.web.refusals import Code, Refusal, refusal_for

T = TypeVar("T")


class Job(interruption.Interruption):
    """The work for one request."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        """Chosen by the client, to ask for its progress. May be empty."""
        self.progress = "Waiting for its turn"


@contextmanager
def show_in_job(description: str, total: int | None) -> Iterator[Bar]:
    """A display of progress that leaves it with the job at hand."""
    running = interruption.current.get()
    job = running if isinstance(running, Job) else Job("")
    before, job.progress = job.progress, description
    yield Bar(lambda steps: None, lambda text: setattr(job, "progress", text))
    job.progress = before


class Lane:
    """A queue of jobs. Searches and look-ups have one each, so that typing never waits for a search."""

    def __init__(self, running: int, waiting: int) -> None:
        self._turns, self._room = asyncio.Semaphore(running), running + waiting
        self.jobs: set[Job] = set()

    @contextmanager
    def place(self, name: str) -> Iterator[Job]:
        """Hold a place in the queue. It is taken before a body is read, which bounds the memory for those."""
        if len(self.jobs) >= self._room:
            raise Refusal(Code.too_many_requests, "The server has as many requests as it can take. Try again shortly.")
        self.jobs.add(job := Job(name))
        try:
            yield job
        finally:
            self.jobs.remove(job)

    async def run(self, job: Job, work: Callable[[], T], hang_up: Awaitable[object]) -> T:
        """Run the work in its turn. It is abandoned once the client has hung up."""
        gone, turn = asyncio.ensure_future(hang_up), asyncio.ensure_future(self._turns.acquire())
        gone.add_done_callback(lambda _: job.abandon())
        try:
            await asyncio.wait([gone, turn], return_when=asyncio.FIRST_COMPLETED)
            if job.abandoned:
                raise _stopped(job)
            overdue = asyncio.get_running_loop().call_later(limits.RUNNING_SECONDS, job.request)
            try:
                return await asyncio.wrap_future(in_background(lambda: _as_job(job, work)))
            finally:
                overdue.cancel()
        finally:
            gone.cancel()
            if not turn.cancel():
                self._turns.release()


def _as_job(job: Job, work: Callable[[], T]) -> T:
    interruption.current.set(job)
    job.progress = "Reading the lists"
    try:
        return work()
    except RicsError as error:
        raise refusal_for(error) from error
    except MemoryError:
        raise Refusal(Code.unavailable, "The server ran out of memory. Ask for less, or try again later.") from None
    except KeyboardInterrupt:
        raise _stopped(job) from None


def _stopped(job: Job) -> Refusal:
    if job.abandoned:  # Only a client that is still there reads this.
        return Refusal(Code.unavailable, "The server is stopping. Ask again when it is back.")
    return Refusal(Code.stopped, "The search was stopped before it had found anyone. Ask again, and give it longer.")
