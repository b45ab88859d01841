"""Worker processes that stream messages from their tasks, and that can be cancelled, killed and replaced."""

from cpop_engine.pool.pool import Pool
from cpop_engine.pool.session import Message, Session, Task

__all__ = ["Message", "Pool", "Session", "Task"]
