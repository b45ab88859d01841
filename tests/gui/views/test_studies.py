import dataclasses
import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QLabel

from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Document, Project
from cpop_gui.jobs.job import JobSlot
from cpop_gui.shell.studies_page import StudiesPage
from cpop_gui.views.state.session import Session
from tests.builders import flight, pairing
from tests.run.shuttles import shuttles

PATIENCE = 180_000  # the kernels may have to be compiled


@pytest.fixture
def session(qapp):
    session = Session()
    session.open(Document(shuttles(), Settings(workers=1, generations=50)))
    return session


@pytest.fixture
def page(qtbot, session):
    page = StudiesPage(session)
    qtbot.addWidget(page)
    page.resize(1100, 600)
    page.show()
    yield page
    for jobs in session.findChildren(JobSlot):
        jobs.close()


@pytest.fixture
def panel(page):
    return page.page()


def reopen(session, studies):
    session.open(Document.from_project(Project(shuttles(), session.document.settings, studies=studies)))


def asking(panel, kind, **design):
    tab = panel.tabs[kind]
    panel.setCurrentWidget(tab)
    tab.question.design.set_value(dataclasses.replace(tab.question.design.value(), **design))
    tab.start_button.click()
    return tab


def test_a_point_of_a_saved_study_is_clicked_to_see_its_plan_and_exported(
    qtbot, page, panel, session, tmp_path, monkeypatch
):
    tab = asking(panel, "sweep", vary="hotel_night", values="50, 400")
    assert not panel.tabs["front"].start_button.isEnabled()
    qtbot.waitUntil(lambda: not page.busy, timeout=PATIENCE)
    saved = json.loads(json.dumps(session.document.studies))
    view = tab.findings.view
    reopen(session, {})
    assert session.document.studies == {} and not tab.findings.view.tables
    reopen(session, saved)
    qtbot.waitUntil(lambda: tab.findings.view == view, timeout=PATIENCE)
    assert not session.document.unsaved
    assert tab.question.design.value().values == "50, 400"

    canvas = tab.findings.charts.canvas
    points = tab.findings.charts.points[0]
    qtbot.waitExposed(canvas)
    qtbot.wait(50)  # the axes find their places as they are first painted
    place = canvas.mapFromScene(points.mapToScene(points.points()[-1].pos()))
    with qtbot.waitSignal(page.timeline_wanted, timeout=PATIENCE):
        qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=place)
    dearest = view.tables[0].rows[-1]
    assert (session.plans.shown.label, session.report.cost) == (
        f"Study: {dearest.run}",
        pytest.approx(dearest.cells[1]),
    )
    assert tab.findings.grid.currentIndex().row() == 2

    for file, export in ("t.csv", tab.findings.export_tables), ("c.svg", tab.findings.export_charts):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, file=file: (str(tmp_path / file), ""))
        export()
        assert "Hotel night" in (tmp_path / file).read_text("utf-8")


def test_stop_keeps_the_runs_that_ended_and_resume_makes_the_rest(qtbot, page, panel, session):
    session.document.settings = Settings(workers=1, time=0.4)
    with qtbot.waitSignal(session.work_changed, timeout=PATIENCE):
        tab = asking(panel, "compare", methods=("ga3",), seeds=4)
    tab.stop_button.click()
    qtbot.waitUntil(lambda: not page.busy, timeout=PATIENCE)
    kept = session.document.studies["compare"]["runs"]
    assert 0 < len(kept) < 4 and "Resume" in tab.start_button.text()
    tab.start_button.click()
    qtbot.waitUntil(lambda: not page.busy, timeout=PATIENCE)
    runs = session.document.studies["compare"]["runs"]
    assert len(runs) == 4 and all(runs[name] == run for name, run in kept.items())


def test_replaying_the_plan_on_screen_marks_its_fragile_connections(qtbot, page, panel, session):
    out = flight("HUB", "AAA", "08:00", "09:00", tail="X")
    back = flight("AAA", "HUB", "09:30", "10:30", tail="Y")
    session.document.problem = Problem(Schedule((out, back)), shuttles().rules)
    session.document.add_plan("Tight", Plan((pairing(out, back),)))
    with qtbot.waitSignal(session.filter_changed, timeout=PATIENCE):
        asking(panel, "delays")
    assert session.highlight.fragile == {(out.id, back.id)}


def test_faults_are_shown_where_they_belong_and_unreadable_data_is_kept(qtbot, page, panel, session):
    tab = asking(panel, "sweep", close_bases=("HUB",))
    qtbot.waitUntil(lambda: not page.busy)
    assert any("one must stay" in shown.text() and shown.isVisible() for shown in tab.question.findChildren(QLabel))
    session.open(Document())
    assert "Open a schedule" in asking(panel, "front").banner.message.text()
    reopen(session, {"front": {"kind": "front"}})
    qtbot.waitUntil(lambda: "damaged" in panel.tabs["front"].banner.message.text())
    assert session.document.studies == {"front": {"kind": "front"}}
