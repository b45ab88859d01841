import dataclasses
import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QLabel

from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.schedule import Schedule
from cpop_gui.views.studies.panel import StudiesPanel
from tests.builders import flight, pairing
from tests.run.shuttles import shuttles

PATIENCE = 180_000  # the kernels may have to be compiled


@pytest.fixture
def present():
    return {"problem": shuttles(), "settings": Settings(workers=1, generations=50), "report": None}


@pytest.fixture
def panel(qtbot, present):
    panel = StudiesPanel(*(lambda name=name: present[name] for name in present))
    qtbot.addWidget(panel)
    panel.resize(1100, 600)
    panel.show()
    yield panel
    panel.shutdown()


def asking(panel, kind, **design):
    tab = panel.tabs[kind]
    panel.setCurrentWidget(tab)
    tab.question.design.set_value(dataclasses.replace(tab.question.design.value(), **design))
    tab.start_button.click()
    return tab


def test_a_point_of_a_saved_study_is_clicked_to_see_its_plan_and_exported(qtbot, panel, tmp_path, monkeypatch):
    tab = asking(panel, "sweep", vary="hotel_night", values="50, 400")
    assert not panel.tabs["front"].start_button.isEnabled()
    qtbot.waitUntil(lambda: not panel.busy, timeout=PATIENCE)
    saved, view = json.loads(json.dumps(panel.to_data())), tab.findings.view
    panel.load_data({})
    assert panel.to_data() == {} and not tab.findings.view.tables
    with qtbot.assertNotEmitted(panel.changed):
        panel.load_data(saved)
        qtbot.waitUntil(lambda: tab.findings.view == view)
    assert tab.question.design.value().values == "50, 400"

    canvas, points = tab.findings.charts.canvas, tab.findings.charts.points[0]
    qtbot.waitExposed(canvas)
    qtbot.wait(50)  # the axes find their places as they are first painted
    place = canvas.mapFromScene(points.mapToScene(points.points()[-1].pos()))
    with qtbot.waitSignal(panel.plan_chosen) as chosen:
        qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=place)
    name, report = chosen.args[0], chosen.args[1].report
    dearest = view.tables[0].rows[-1]
    assert (name, report.cost) == (f"Study: {dearest.run}", pytest.approx(dearest.cells[1]))
    assert tab.findings.grid.currentIndex().row() == 2

    for file, export in ("t.csv", tab.findings.export_tables), ("c.svg", tab.findings.export_charts):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, file=file: (str(tmp_path / file), ""))
        export()
        assert "Hotel night" in (tmp_path / file).read_text("utf-8")


def test_stop_keeps_the_runs_that_ended_and_resume_makes_the_rest(qtbot, panel, present):
    present["settings"] = Settings(workers=1, time=0.4)
    with qtbot.waitSignal(panel.changed, timeout=PATIENCE):
        tab = asking(panel, "compare", methods=("ga3",), seeds=4)
    tab.stop_button.click()
    qtbot.waitUntil(lambda: not panel.busy, timeout=PATIENCE)
    kept = panel.to_data()["compare"]["runs"]
    assert 0 < len(kept) < 4 and "Resume" in tab.start_button.text()
    tab.start_button.click()
    qtbot.waitUntil(lambda: not panel.busy, timeout=PATIENCE)
    runs = panel.to_data()["compare"]["runs"]
    assert len(runs) == 4 and all(runs[name] == run for name, run in kept.items())


def test_replaying_the_plan_on_screen_marks_its_fragile_connections(qtbot, panel, present):
    out, back = flight("HUB", "AAA", "08:00", "09:00", tail="X"), flight("AAA", "HUB", "09:30", "10:30", tail="Y")
    present["problem"] = Problem(Schedule((out, back)), shuttles().rules)
    present["report"] = check(present["problem"], Plan((pairing(out, back),)))
    with qtbot.waitSignal(panel.fragile_marked, timeout=PATIENCE) as marked:
        asking(panel, "delays")
    assert list(marked.args[0]) == [(out.id, back.id)]


def test_faults_are_shown_where_they_belong_and_unreadable_data_is_kept(qtbot, panel, present):
    tab = asking(panel, "sweep", close_bases=("HUB",))
    qtbot.waitUntil(lambda: not panel.busy)
    assert any("one must stay" in shown.text() and shown.isVisible() for shown in tab.question.findChildren(QLabel))
    present["problem"] = None
    assert "Open a schedule" in asking(panel, "front").banner.message.text()
    panel.load_data({"front": {"kind": "front"}})
    qtbot.waitUntil(lambda: "damaged" in panel.tabs["front"].banner.message.text())
    assert panel.to_data() == {"front": {"kind": "front"}}
