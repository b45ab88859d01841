"""The rules that an airline's own plan keeps."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from cpop_engine.learning.bases import base_proposals
from cpop_engine.learning.evidence import Evidence, evidence_of
from cpop_engine.learning.figures import counted
from cpop_engine.learning.habits import habit_proposals
from cpop_engine.learning.limits import limit_proposals
from cpop_engine.learning.proposal import GROUPS, Proposal, rules_with
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules


@dataclass(frozen=True, repr=False)
class Learned:
    """What a plan proposes. `notes` say what is illegal in it even with every proposal, and are empty if nothing is."""

    problem: Problem
    plan: Plan
    proposals: tuple[Proposal, ...]
    notes: tuple[str, ...] = ()

    def rules_with(self, chosen: Iterable[Proposal] | None = None) -> Rules:
        """The problem's rules with these proposals, or else with the ticked ones."""
        ticked = (proposal for proposal in self.proposals if proposal.ticked)
        return rules_with(self.problem.rules, ticked if chosen is None else chosen)

    def __repr__(self) -> str:
        return f"<Learned: {len(self.proposals)} proposals from {len(self.plan.pairings):,} pairings>"


def learn_rules(problem: Problem, plan: Plan) -> Learned:
    """Propose rules under which a plan is legal, and which hold a new plan to its habits.

    The prices, the briefs and the regulation stay those of the problem's rules.
    """
    evidence = evidence_of(problem, plan)
    report = evidence.report
    found = *limit_proposals(problem.rules, report), *base_proposals(problem.rules, report), *habit_proposals(report)
    learned = Learned(problem, plan, tuple(sorted(found, key=lambda proposal: GROUPS.index(proposal.group))))
    return replace(learned, notes=(*evidence.notes, *_still_broken(learned, evidence)))


def _still_broken(learned: Learned, evidence: Evidence) -> list[str]:
    """One sentence for each rule that learning never eases, such as the law's, and that the plan breaks."""
    report = check(replace(learned.problem, rules=learned.rules_with()), evidence.report.plan)
    by_rule = defaultdict(list)
    for violation in report.violations:
        by_rule[violation.measure.rule].append(violation)
    return [
        f"The plan still has {counted(len(found), 'violation')} of {rule}, which learning does not ease. "
        f"The first is {found[0]}."
        for rule, found in by_rule.items()
    ]
