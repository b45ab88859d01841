"""The threads that one search may use. Kernels release the interpreter's lock, so these run side by side."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from typing import NamedTuple, TypeVar

T = TypeVar("T")
U = TypeVar("U")


class Threads(NamedTuple):
    """With no executor, all work is done at once on the calling thread."""

    executor: Executor | None = None
    size: int = 1

    def map(self, work: Callable[[T], U], items: Sequence[T]) -> list[U]:
        if self.executor is None or self.size == 1 or len(items) == 1:
            return [work(item) for item in items]
        return list(self.executor.map(work, items))

    def submit(self, work: Callable[[], U]) -> Future[U]:
        if self.executor is not None and self.size > 1:
            return self.executor.submit(work)
        done = Future[U]()
        done.set_result(work())
        return done


ONE_THREAD = Threads()
