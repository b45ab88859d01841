"""Offers the work that a crash left unsaved."""

from cpop_engine.workbench import Autosave
from cpop_gui.commands.files.opening import Opening
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.controls import button


class Recovery(Banner):
    """The newest copy first. One that is neither recovered nor deleted is offered again at the next start."""

    def __init__(self, opening: Opening) -> None:
        super().__init__("notice")
        self.opening = opening
        self._found: list[Autosave] = []
        self.delete = button("Delete it", self._delete)
        self.row.insertWidget(2, self.delete)

    def look(self) -> None:
        self._found = Autosave.abandoned()
        self._offer_next()

    def release(self) -> None:
        while self._found:
            self._found.pop().release()

    def _offer_next(self) -> None:
        if not self._found:
            self.clear()
            return
        found = self._found[0]
        work = f"Work on {found.origin.name}" if found.origin else "Some work"
        ended = (
            f"{work} was not saved when CPOP Planner last ended. There is a copy from {found.saved_at:%a %d %b %H:%M}."
        )
        self.say(ended, "Recover it", self._recover)

    def _recover(self) -> None:
        if self.opening.recover(self._found[0]):
            del self._found[0]
        else:
            self._offer_next()

    def _delete(self) -> None:
        self._found.pop(0).discard()
        self._offer_next()
