"""What a method is given to work with.

A method is a generator in the calling process. It computes nothing itself, and waits for its workers only by
`yield from` these functions, so that the run stays in charge of the clock and of Stop:

    def method(context: Context) -> Steps[None]:
        yield Stage("Pricing")
        bound = yield from context.call("cpop_engine.example.tasks:price", context.settings.seed)
        yield Bound(bound)

Once the run is stopping, its tasks are cancelled and have a moment to emit their last findings; then the method is
ended where it waits.
"""

import dataclasses
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from cpop_engine.model.hook import Hook
from cpop_engine.model.problem import Problem
from cpop_engine.network.columns import Ragged
from cpop_engine.pool import Message, Session, Task
from cpop_engine.protocol.clock import Clock
from cpop_engine.protocol.findings import Finding
from cpop_engine.protocol.incumbent import Incumbent
from cpop_engine.protocol.settings import CommonSettings
from cpop_engine.protocol.warm_start import WarmStart

T = TypeVar("T")
Steps = Generator[Finding | None, None, T]  # None says only that time has passed
Method = Callable[["Context"], Steps[None]]
_POLL_SECONDS = 0.05  # the longest wait for a message, and so the longest before Stop is seen


class StoppedError(Exception):
    """Raised in a method where it waits, once the run is stopping and its tasks have ended."""


@dataclass(eq=False)
class Context:
    """`incumbent` holds the best plan and bound so far; `session` can post to a task, cancel it or kill it.

    `problem`, and every plan, cost and bound of a method, leaves out the locked pairings.
    """

    problem: Problem
    settings: CommonSettings
    session: Session
    clock: Clock
    incumbent: Incumbent
    stopping: bool = False
    stopped_by: str | None = None  # the stop rule, once the run is stopping
    start_from: Ragged | None = None  # the coded legs of a plan to start from, which may be partial or illegal
    warm: WarmStart | None = None  # from an earlier run. A method may ignore it

    @classmethod
    def begin(
        cls,
        problem: Problem,
        settings: CommonSettings,
        session: Session,
        clock: Clock,
        start_from: Ragged | None = None,
    ) -> "Context":
        """Share the problem with the session's workers, and start with no plan and no bound."""
        sent = problem
        if problem.hook and not problem.hook.path.is_absolute():  # the workers may have started in another folder
            sent = dataclasses.replace(problem, hook=Hook(problem.hook.path.absolute()))
        session.share("problem", sent)
        return cls(problem, settings, session, clock, Incumbent(), start_from=start_from)

    def start(self, function: str, *arguments: object, worker: int | None = None) -> Task:
        """Start "module:function" without waiting for it. The run's Problem is `inside.shared("problem")` there."""
        if self.stopping:
            raise StoppedError
        return self.session.start(function, *arguments, worker=worker)

    def receive(self) -> Steps[Message | None]:
        """Wait a moment for a message from any task. A finding is passed to the run first."""
        message = self.session.poll(_POLL_SECONDS)
        yield message.value if message and isinstance(message.value, Finding) else None
        if self.stopping and not self.session.busy:
            raise StoppedError
        return message

    def wait(self, *tasks: Task) -> Steps[list[Any]]:
        """What these tasks return."""
        while self.stopping or not all(task.done for task in tasks):
            yield from self.receive()
        return [task.value for task in tasks]

    def call(self, function: str, *arguments: object, worker: int | None = None) -> Steps[Any]:
        values = yield from self.wait(self.start(function, *arguments, worker=worker))
        return values[0]

    def map(self, function: str, arguments: Iterable[tuple[object, ...]]) -> Steps[list[Any]]:
        """One call for each tuple of arguments, spread over the workers, with the answers in order."""
        return (yield from self.wait(*[self.start(function, *each) for each in arguments]))
