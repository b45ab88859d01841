from dataclasses import replace

import pytest

from cpop_engine.run.events import Improved, Progress
from cpop_engine.workbench import Document
from cpop_gui.views.state.session import Session
from tests.gui.plans import BACK, PAIRINGS, PROBLEM, RULES, report_of, show_plan


@pytest.fixture
def session():
    session = Session()
    session.open(Document(PROBLEM))
    return session


def test_the_selection_follows_its_flight_into_a_better_plan(session):
    show_plan(session)
    session.select_flight(BACK.id)
    show_plan(session, [replace(pairing, name=f"new {pairing.name}") for pairing in PAIRINGS])
    assert session.pairing.pairing.name == "new P1"


def test_a_plan_is_outdated_only_while_the_rules_differ_from_its_own(session):
    show_plan(session)
    session.document.rules = replace(RULES, max_legs=2)
    assert session.document.outdated
    session.document.rules = replace(RULES)
    assert not session.document.outdated


def test_a_planner_who_turns_to_an_earlier_plan_is_not_pulled_back_by_the_run(session):
    show_plan(session)
    session.document.queue_run()
    session.plans.begin_next()
    session.plans.record(Improved(report_of()))
    assert session.plans.shown is session.plans.running
    session.document.show(session.plans.all[0])
    session.plans.record(Improved(report_of()))
    assert session.plans.shown is session.plans.all[0]


def test_a_run_that_found_no_plan_leaves_the_last_one_on_screen(session):
    show_plan(session)
    session.document.queue_run()
    session.plans.begin_next()
    session.plans.end_run()
    assert session.plans.all == [session.plans.shown]


def test_no_gap_is_claimed_until_the_run_has_a_whole_plan(session):
    report = report_of()
    session.document.queue_run()
    session.plans.begin_next()
    session.plans.record(Improved(report))
    session.plans.record(Progress(1, 1, 0, None, None, None, report.cost / 1.02))
    assert session.plans.shown.gap is None
    session.plans.record(Progress(2, 2, 0, report.cost, None, 1, report.cost / 1.02))
    assert session.plans.shown.gap == pytest.approx(2)
