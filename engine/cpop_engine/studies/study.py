"""What every study is: a list of runs that can be stopped, saved as plain data, and resumed."""

import dataclasses
import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, Generic, Self, TypeVar

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules.data import rules_from_data, rules_to_data, section_from_data, section_to_data
from cpop_engine.methods import Settings
from cpop_engine.model.law import law_warnings
from cpop_engine.model.plan import Connection
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.run.differences import CostChange
from cpop_engine.run.events import Result
from cpop_engine.setting import Section
from cpop_engine.studies.kept import NOTHING_KEPT, Kept
from cpop_engine.studies.outcome import Job, Outcome, under
from cpop_engine.studies.view import View
from cpop_engine.system.version import version
from cpop_engine.workbench.stored_settings import settings_from_data, settings_to_data

D = TypeVar("D", bound=Section)
_DIGESTED = "schedule", "carry_in", "hook", "connections", "locked", "favoured"


class Study(ABC, Generic[D]):
    """A question, its `design`, asked under `rules` and `settings`. Of the flights it keeps only a digest.

    `outcomes` is replaced and never changed, so another thread may read a study while it is conducted.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    purpose: ClassVar[str]
    design_type: ClassVar[type[Section]]

    def __init__(self, design: D, rules: Rules, settings: Settings) -> None:
        self.design = design
        self.rules = rules
        # How many runs are made at once, and where, changes no outcome. Each has one core, and no cluster of its own.
        self.settings = dataclasses.replace(settings, workers=None, scheduler=None)
        self.flights = self.inputs = ""
        self.kept = NOTHING_KEPT
        self.locked: frozenset[str] = frozenset()  # the names of the locked pairings, in the plan of every run
        self.outcomes: dict[str, Outcome] = {}

    @abstractmethod
    def jobs(self) -> list[Job]:
        """Every run that is known to be wanted, made or not, the most pressing first."""

    @abstractmethod
    def view(self) -> View: ...

    def answer(self) -> View:
        """The view, led by a remark on each rule that is looser than the law, in all runs or in one."""
        remarks = list(law_warnings(self.rules))
        for job, _ in self.made():
            remarks += [f"{job.name}. {warning}" for warning in law_warnings(job.rules) if warning not in remarks]
        view = self.view()
        more = f" The study's remarks have {len(remarks) - 1:,} more such warnings." if len(remarks) > 1 else ""
        everything = [*remarks, *view.remarks, *self._lock_remarks()]
        return view._replace(remarks=everything, law_notice=remarks[0] + more if remarks else "")

    def _lock_remarks(self) -> Iterator[str]:
        """That the runs kept the planner's locks, and where a locked pairing itself breaks a run's rules."""
        made = self.made()
        if bound_of := next((outcome.bound_of for _, outcome in made if outcome.bound_of), ""):
            yield f"The runs, and their bounds, are of {bound_of}."
        for job, outcome in made if self.locked else ():
            if not outcome.whole and outcome.notes:
                yield f"{job.name}. {outcome.notes[-1]}"

    def changes(self) -> dict[str, CostChange]:
        """The changes in cost that the study shows, each by the name of the run that it leads to."""
        return {}

    def prepare(self, problem: Problem, kept: Kept = NOTHING_KEPT) -> None:
        """Take in the problem, its locks and any files, and refuse now whatever would fail later."""
        self.kept = kept
        self.locked = kept.names
        self.flights = flights_digest(problem)
        asked = self.kind, self.flights, self.rules, self.settings, kept
        self.inputs = digest([version(), *asked, self._read(problem)])
        for job in self.jobs():
            try:
                kept.check(under(problem, job.rules))
            except CpopError as error:
                raise CpopError(f"{job.name}: {error}") from None

    def _read(self, problem: Problem) -> object:
        """Read any other files that the study needs, and give whatever else its outcomes depend on."""
        return None

    def budget(self, problem: Problem) -> float | None:
        """The seconds for the whole study, if its time limit is not each run's."""
        return None

    def resume(self, earlier: "Study[Any]") -> None:
        """Keep the runs of an earlier study, if it had the very same inputs."""
        if earlier.inputs == self.inputs:
            self.outcomes = earlier.outcomes | self.outcomes

    def record(self, name: str, outcome: Outcome) -> None:
        self.outcomes = self.outcomes | {name: outcome}

    def pending(self) -> list[Job]:
        return [job for job in self.jobs() if job.name not in self.outcomes]

    def made(self) -> list[tuple[Job, Outcome]]:
        outcomes = self.outcomes
        return [(job, outcomes[job.name]) for job in self.jobs() if job.name in outcomes]

    def result(self, problem: Problem, name: str) -> Result:
        """One run, with its plan."""
        if flights_digest(problem) != self.flights:
            raise CpopError("The flights have changed since this study was made. Run it again to see its plans.")
        return self._result(problem, *next(pair for pair in self.made() if pair[0].name == name))

    def results(self, problem: Problem) -> Iterator[tuple[str, Result]]:
        return ((job.name, self._result(problem, job, outcome)) for job, outcome in self.answering())

    def answering(self) -> list[tuple[Job, Outcome]]:
        """The runs that make up the answer."""
        return self.made()

    def _result(self, problem: Problem, job: Job, outcome: Outcome) -> Result:
        return outcome.result(self.kept.joined(under(problem, job.rules)), job.settings)

    def _notes(self) -> dict[str, Any]:
        """What `_read` found in other files, which is saved with the study since those may be gone later."""
        return {}

    def _take_notes(self, notes: dict[str, Any]) -> None:
        return None

    def to_data(self) -> dict[str, Any]:
        data = {
            "kind": self.kind,
            "design": section_to_data(self.design),
            "rules": rules_to_data(self.rules),
            "settings": settings_to_data(self.settings),
            "flights": self.flights,
            "inputs": self.inputs,
            "notes": self._notes(),
            "locked": sorted(self.locked),
            "connections": [list(each) for each in self.kept.connections],
            "runs": {name: dict(vars(outcome)) for name, outcome in self.outcomes.items()},
        }
        return data | {"digest": _data_digest(data)}

    @classmethod
    def from_data(cls, data: object) -> Self:
        damaged = CpopError(f"The saved study ({cls.title}) is damaged, or is of another version. Run it again.")
        if not isinstance(data, dict) or data.get("kind") != cls.kind:
            raise damaged
        if data.get("digest") != _data_digest({key: value for key, value in data.items() if key != "digest"}):
            raise damaged
        try:
            design: Any = section_from_data(cls.design_type, data["design"])
            study = cls(design, rules_from_data(data["rules"]), settings_from_data(data["settings"]))
            study.flights = data["flights"]
            study.inputs = data["inputs"]
            study.locked = frozenset(data.get("locked", ()))
            study.kept = Kept(connections=tuple(Connection(*each) for each in data.get("connections", ())))
            study._take_notes(data["notes"])
            study.outcomes = {name: Outcome(**run) for name, run in data["runs"].items()}
        except (CpopError, LookupError, TypeError, AttributeError) as error:
            raise damaged from error
        return study


def digest(value: object) -> str:
    return _text_digest(repr(value))


def _text_digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def flights_digest(problem: Problem) -> str:
    """Everything in a problem but its rules. A hook counts by its code, wherever its file is.

    Projects hold this digest, so the text that it is made from must stay as version 0.1 wrote it.
    """
    parts = {name: getattr(problem, name) for name in _DIGESTED}
    parts["schedule"] = problem.schedule.flights
    if problem.hook:
        problem.hook.load()  # for its message, if the file has gone
        parts["hook"] = problem.hook.path.read_bytes()
    return _text_digest(repr(parts).replace(", assumed=False)", ")"))


def _data_digest(data: dict[str, Any]) -> str:
    return digest(json.dumps(data, sort_keys=True))
