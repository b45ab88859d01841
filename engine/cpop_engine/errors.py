"""The one error that speaks to the planner."""


class CpopError(Exception):
    """Bad input: the message says what is wrong, where, and what to try. Any other exception is a bug.

    `field` names the setting at fault, if one is, so that the window can show the message beside it.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class ShortageError(CpopError):
    """The computer has too little memory, disk or processes for a job. A run that has a plan ends with that plan."""


def no_memory() -> ShortageError:
    return ShortageError("The computer ran out of memory. Close other programs, or use fewer workers.", "workers")
