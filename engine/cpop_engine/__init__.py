"""Crew pairing optimisation. These names are the whole public API; docs/api.md shows them at work.

    import cpop_engine as cpop

    problem = cpop.Problem(cpop.read_schedule("schedule.csv"), cpop.read_rules("rules.toml"))
    result = cpop.solve(problem, cpop.Settings(time=60))
    cpop.write_plan(result.report, "plan.csv")

Each is imported when it is first used, so that a command or a worker loads only what it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cpop_engine.errors import CpopError as CpopError
    from cpop_engine.explain.answers import why_flight as why_flight
    from cpop_engine.explain.answers import why_pairing as why_pairing
    from cpop_engine.explain.answers import why_plan as why_plan
    from cpop_engine.explain.causes import uncovered_causes as uncovered_causes
    from cpop_engine.fit.fitting import fit_rules as fit_rules
    from cpop_engine.formats.plan import read_carry_in as read_carry_in
    from cpop_engine.formats.plan import read_plan as read_plan
    from cpop_engine.formats.plan import write_plan as write_plan
    from cpop_engine.formats.rules import read_rules as read_rules
    from cpop_engine.formats.rules import write_rules as write_rules
    from cpop_engine.formats.rules.contract import contract_rule as contract_rule
    from cpop_engine.formats.schedule import ImportOptions as ImportOptions
    from cpop_engine.formats.schedule import read_schedule as read_schedule
    from cpop_engine.formats.schedule import write_schedule as write_schedule
    from cpop_engine.learning.reading import learn
    from cpop_engine.learning.side_by_side import side_by_side as side_by_side
    from cpop_engine.methods import Settings as Settings
    from cpop_engine.model.contract.queries import matches
    from cpop_engine.model.fleets import fleet_results as fleet_results
    from cpop_engine.model.hook import Hook as Hook
    from cpop_engine.model.period_cost import cost_inside as cost_inside
    from cpop_engine.model.problem import Problem as Problem
    from cpop_engine.model.report import check as check
    from cpop_engine.model.rules import Costs as Costs
    from cpop_engine.model.rules import Rules as Rules
    from cpop_engine.pool import Pool as Pool
    from cpop_engine.publishing.book.writing import write_book as write_book
    from cpop_engine.publishing.change_files import write_changes as write_changes
    from cpop_engine.publishing.changes import change_list as change_list
    from cpop_engine.publishing.statistics import base_statistics as base_statistics
    from cpop_engine.run.coordinator import run
    from cpop_engine.run.coordinator import solve as solve
    from cpop_engine.run.events import Finished as Finished
    from cpop_engine.run.events import Improved as Improved
    from cpop_engine.run.events import Progress as Progress
    from cpop_engine.run.events import Stage as Stage
    from cpop_engine.studies.running import run_study as run_study
    from cpop_engine.studies.running import stored_study as stored_study
    from cpop_engine.workbench.comparison import plan_changes as plan_changes
    from cpop_engine.workbench.document import Document as Document
    from cpop_engine.workbench.next_period import next_period as next_period

    run_events = run
    learn_rules = learn
    contract_matches = matches

_HOMES = {
    "CpopError": "errors.CpopError",
    "read_schedule": "formats.schedule.read_schedule",
    "ImportOptions": "formats.schedule.ImportOptions",
    "read_rules": "formats.rules.read_rules",
    "read_plan": "formats.plan.read_plan",
    "write_plan": "formats.plan.write_plan",
    "Problem": "model.problem.Problem",
    "Rules": "model.rules.Rules",
    "Costs": "model.rules.Costs",
    "check": "model.report.check",
    "Settings": "methods.Settings",
    "Pool": "pool.Pool",
    "solve": "run.coordinator.solve",
    "run_events": "run.coordinator.run",  # `cpop_engine.run` is the package
    "Stage": "run.events.Stage",
    "Progress": "run.events.Progress",
    "Improved": "run.events.Improved",
    "Finished": "run.events.Finished",
    "write_schedule": "formats.schedule.write_schedule",
    "write_rules": "formats.rules.write_rules",
    "read_carry_in": "formats.plan.read_carry_in",
    "Hook": "model.hook.Hook",
    "Document": "workbench.document.Document",
    "plan_changes": "workbench.comparison.plan_changes",
    "contract_rule": "formats.rules.contract.contract_rule",
    "contract_matches": "model.contract.queries.matches",
    "learn_rules": "learning.reading.learn",
    "side_by_side": "learning.side_by_side.side_by_side",
    "uncovered_causes": "explain.causes.uncovered_causes",
    "fit_rules": "fit.fitting.fit_rules",
    "fleet_results": "model.fleets.fleet_results",
    "cost_inside": "model.period_cost.cost_inside",
    "next_period": "workbench.next_period.next_period",
    "why_flight": "explain.answers.why_flight",
    "why_pairing": "explain.answers.why_pairing",
    "why_plan": "explain.answers.why_plan",
    "run_study": "studies.running.run_study",
    "stored_study": "studies.running.stored_study",
    "write_book": "publishing.book.writing.write_book",
    "base_statistics": "publishing.statistics.base_statistics",
    "change_list": "publishing.changes.change_list",
    "write_changes": "publishing.change_files.write_changes",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module, _, attribute = _HOMES[name].rpartition(".")
    return getattr(importlib.import_module(f"{__name__}.{module}"), attribute)


def __dir__() -> list[str]:
    return __all__
