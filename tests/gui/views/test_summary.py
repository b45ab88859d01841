from dataclasses import replace

from cpop_gui.views.summary.kpis import Kpis
from tests.gui.driving import CLICK, open_plan
from tests.gui.plans import PAIRINGS, STRAY, report_of, shown


def test_the_figures_are_the_plans(qtbot):
    kpis = shown(qtbot, Kpis)
    figures = {name: figure.text() for name, figure in kpis.figures.items()}
    assert figures.pop("Cost") == f"{kpis.session.report.cost:,.0f}"
    assert list(figures.values()) == ["4", "4", "5", "1", "1", "10", "22", "1"]
    assert kpis.proof.text() == "best possible cost not known"


def test_the_saving_on_the_current_plan_is_shown(qtbot, planned, answer, tmp_path):
    padded = report_of(
        [
            *PAIRINGS,
            replace(PAIRINGS[0], name="P9", legs=tuple(leg._replace(operated=False) for leg in PAIRINGS[0].legs)),
        ]
    )
    open_plan(qtbot, planned, answer, tmp_path / "today.csv", padded, "open_current")
    planned.toolbar.plans.activated.emit(0)
    assert planned.workspace.kpis.saving.text().startswith(f"Saves {padded.cost - report_of().cost:,.0f} (")


def test_the_count_of_uncovered_flights_leads_to_their_reasons(qtbot, planned):
    qtbot.mouseClick(planned.workspace.kpis.why, CLICK)
    assert planned.workspace.results.uncovered.isVisible() and planned.session.flight_id == STRAY.id
