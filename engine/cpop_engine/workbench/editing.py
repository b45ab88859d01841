"""A document's edits, locks and undo."""

from collections.abc import Iterable

from cpop_engine.errors import CpopError
from cpop_engine.workbench import edits, legal_edits
from cpop_engine.workbench.all_dates import RepeatedEdit, on_all_dates
from cpop_engine.workbench.draft import Draft, Edit
from cpop_engine.workbench.legal_edits import Option
from cpop_engine.workbench.plans import Plans

Skipped = dict[str, str]  # why each date of a pattern did not take an edit, by the name of its pairing


class PlanEditing:
    """The methods of `Document` that change the shown plan. Each is one step that `undo` takes back.

    A pairing goes by its name, a flight by its id, and a leg by its place in its pairing, from 0. An edit is made just
    as it is asked for, legal or not, and the report then lists any rule that it breaks. A locked pairing takes no edit.

    With `all_dates`, an edit is repeated on each date of the pairing's pattern, and gives those that it had to skip.
    """

    plans: Plans

    def move(
        self, source: str, places: Iterable[int], target: str | None = None, *, all_dates: bool = False
    ) -> Skipped:
        """Move legs from one pairing to another, or with no target to a new one."""
        return self.apply(edits.move(self._draft, source, places, target), all_dates=all_dates)

    def swap_tails(self, first: str, place: int, second: str, *, all_dates: bool = False) -> Skipped:
        """Exchange the first pairing's legs from this place on with the second's from the same moment on."""
        return self.apply(edits.swap_tails(self._draft, first, place, second), all_dates=all_dates)

    def split(self, name: str, place: int, *, all_dates: bool = False) -> Skipped:
        """Make a new pairing of the legs from this place on."""
        return self.apply(edits.split(self._draft, name, place), all_dates=all_dates)

    def join(self, first: str, second: str, *, all_dates: bool = False) -> Skipped:
        """Make one pairing of two, under the name of the first."""
        return self.apply(edits.join(self._draft, first, second), all_dates=all_dates)

    def delete(self, names: Iterable[str], *, all_dates: bool = False) -> Skipped:
        """Delete pairings. Their flights become uncovered."""
        return self.apply(edits.delete(self._draft, self._known(self._draft, names)), all_dates=all_dates)

    def add_leg(self, name: str, flight_id: str, *, operated: bool = True, all_dates: bool = False) -> Skipped:
        """Add a flight to a pairing, to operate or as a deadhead."""
        return self.apply(edits.add(self._draft, name, flight_id, operated), all_dates=all_dates)

    def remove_legs(self, name: str, places: Iterable[int], *, all_dates: bool = False) -> Skipped:
        """Take legs or deadheads out of a pairing."""
        return self.apply(edits.remove(self._draft, name, places), all_dates=all_dates)

    def change_role(self, name: str, place: int, *, all_dates: bool = False) -> Skipped:
        """Operate a deadhead, or ride an operated leg. If one other crew is aboard in the other role, they trade."""
        return self.apply(edits.change_role(self._draft, name, place), all_dates=all_dates)

    def add_pairing(self, flight_ids: Iterable[str]) -> None:
        """Make a new pairing of these flights. It operates the uncovered ones, and rides the rest."""
        self.apply(edits.build(self._draft, flight_ids))

    def legal_moves(self, source: str, places: Iterable[int]) -> list[Option]:
        """The legal ways to move these legs to another pairing, cheapest first. `apply` takes one."""
        return sorted(legal_edits.targets(self._draft, source, places).values(), key=lambda option: option.cost_change)

    def ways_to_cover(self, flight_id: str) -> list[Option]:
        """A shortlist of legal ways to give an uncovered flight a crew, cheapest first. `apply` takes one."""
        return legal_edits.ways_to_cover(self._draft, flight_id)

    def apply(self, edit: Edit | Option, *, all_dates: bool = False) -> Skipped:
        """Make an edit, such as one that `legal_moves` or `ways_to_cover` has just offered."""
        edit = edit.edit if isinstance(edit, Option) else edit
        repeated = on_all_dates(self._draft, edit) if all_dates else RepeatedEdit(edit, {})
        self.plans.push(repeated.edit.label, self._draft.apply(repeated.edit))
        return repeated.skipped

    @property
    def locked(self) -> frozenset[str]:
        """The names of the shown plan's locked pairings."""
        return self.plans.draft.locked if self.plans.draft else frozenset()

    def lock(self, names: Iterable[str]) -> None:
        """Keep these pairings as they are, through every edit and run."""
        known = self._known(self._draft, names)
        self.plans.push(f"Lock {_pairings(known)}", self._draft.lock(known))

    def unlock(self, names: Iterable[str] | None = None) -> None:
        """Unlock these pairings, or with no names all of them."""
        draft = self._draft
        if names is None:
            self.plans.push("Unlock all", draft.unlock(draft.locked))
        else:
            known = self._known(draft, names)
            self.plans.push(f"Unlock {_pairings(known)}", draft.unlock(known))

    def force_connection(self, before: str, after: str) -> None:
        """Have the crew of one flight take this other flight next."""
        self.plans.push("Force a connection", self._draft.connect(before, after, True))

    def forbid_connection(self, before: str, after: str) -> None:
        """Let no crew take these two flights one after the other."""
        self.plans.push("Forbid a connection", self._draft.connect(before, after, False))

    def free_connection(self, before: str, after: str) -> None:
        """Neither force nor forbid this connection."""
        self.plans.push("Free a connection", self._draft.connect(before, after, None))

    @property
    def undo_label(self) -> str | None:
        """The step that `undo` would take back, if there is one."""
        return self.plans.history.undo_label if self.plans.history else None

    @property
    def redo_label(self) -> str | None:
        """The step that `redo` would take again, if there is one."""
        return self.plans.history.redo_label if self.plans.history else None

    def undo(self) -> None:
        """Take back the working plan's last step, if it has one, and show that plan."""
        self.plans.undo()

    def redo(self) -> None:
        """Take the last undone step again, if there is one."""
        self.plans.redo()

    @property
    def _draft(self) -> Draft:
        return self.plans.editable_draft()

    @staticmethod
    def _known(draft: Draft, names: Iterable[str]) -> list[str]:
        """The names as a list. One name alone is taken whole, and not letter by letter."""
        listed = [names] if isinstance(names, str) else list(names)
        for name in listed:
            if name not in draft.by_name:
                raise CpopError(f"The plan has no pairing {name}. Choose another.")
        return listed


def _pairings(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{len(names):,} pairings"
