from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QFont, QImage, QPainter

from cpop_engine import Problem, read_rules
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Document
from cpop_engine.workbench.search import Search
from cpop_gui.views.state.layout import Layout, pieces
from cpop_gui.views.state.query import Query
from cpop_gui.views.timeline import painting
from cpop_gui.views.timeline.bars import NAMES, Bars
from cpop_gui.views.timeline.panel import TimelinePanel
from cpop_gui.views.timeline.tips import tip, tip_at
from cpop_gui.widgets import theme
from tests.builders import DAY_ONE, at, flight, pairing
from tests.gui.plans import BACK, EARLY, PAIRINGS, PROBLEM, UP, report_of, show_plan, shown


@pytest.fixture
def panel(qtbot):
    return shown(qtbot, TimelinePanel)


def names(rows):
    return [row.pairing.name for row in rows]


def point(view, row, minute):
    return QPoint(round(view.chart.x(minute)), view.chart.y(row) + view.chart.row_height // 2)


def test_a_pairing_is_cut_into_hotel_duties_sits_and_legs():
    _, ridden, overnight, _ = report_of().pairings
    assert [(piece.kind, piece.start, piece.end) for piece in pieces(ridden)] == [
        ("duty", at("06:15"), at("12:25")),
        ("sit", at("08:10"), at("11:00")),
        ("deadhead", at("07:00"), at("08:10")),
        ("operated", at("11:00"), at("12:10")),
    ]
    assert next(pieces(overnight))[:5] == ("hotel", at("20:15"), at("08:15", day=1), 0, "LHR")


@pytest.mark.parametrize(
    ("query", "listed"),
    [
        (Query(Search(("LHR",))), ["P3"]),
        (Query(Search(("SK1", "SK5"))), ["P2"]),
        (Query(base="BGO"), ["P4"]),
        (Query(duties=2), ["P3"]),
        (Query(with_deadheads=True), ["P2"]),
        (Query(order="Dearest first"), ["P3", "P2", "P1", "P4"]),
    ],
)
def test_a_query_filters_and_orders_the_rows(query, listed):
    assert names(query.in_order(query.kept(report_of().pairings))) == listed


def test_the_day_of_a_clock_change_is_an_hour_short():
    change = DAY_ONE + 60
    layout = Layout(offset=lambda minute: 60 if minute < change else 120)
    assert layout.instant(DAY_ONE + 1440) - layout.instant(DAY_ONE) == 23 * 60


def test_each_kind_of_piece_has_its_own_shape_even_in_one_colour(qapp):
    fills = dict.fromkeys(("operated", "deadhead", "duty", "hotel", "text"), "black")
    mono = replace(theme.LIGHT, deadhead_fill="white", **fills)
    shapes = set()
    for kind in NAMES:
        image = QImage(60, 24, QImage.Format.Format_Grayscale8)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            Bars(painter, mono, QFont()).draw(kind, QRectF(5, 5, 50, 14))
        shapes.add(bytes(image.constBits()))
    assert len(shapes) == len(NAMES)


def test_a_short_plan_opens_whole(panel):
    panel.session.open(Document(PROBLEM))
    show_plan(panel.session, PAIRINGS[:3])
    chart = panel.view.chart
    assert (chart.left, chart.right) == pytest.approx((chart.first, chart.last), abs=2)


def test_only_the_rows_in_view_are_painted(panel, monkeypatch):
    show_plan(panel.session, [replace(PAIRINGS[0], name=f"P{n}") for n in range(500)])
    painted = []
    monkeypatch.setattr(painting, "pieces", lambda row: painted.append(row) or pieces(row))
    panel.view.viewport().grab()
    assert 10 < len(painted) < 25


def test_a_click_selects_the_pairing_and_the_leg_under_it(panel, qtbot):
    view = panel.view
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=point(view, 0, at("09:30")))
    assert (panel.session.pairing.pairing.name, panel.session.flight_id) == ("P1", BACK.id)


def test_a_drag_of_the_background_pans_and_selects_nothing(panel, qtbot):
    view = panel.view
    before = panel.view.chart.minute(600)
    qtbot.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(600, 20))
    qtbot.mouseMove(view.viewport(), QPoint(400, 20))
    qtbot.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(400, 20))
    assert view.chart.minute(400) == pytest.approx(before)
    assert panel.session.pairing is None


def test_zoom_keeps_the_minute_under_the_mouse_and_stops_at_the_whole_plan(panel):
    chart = panel.view.chart
    held = chart.minute(500)
    scale = chart.scale
    panel.view.zoom(2, 500)
    assert (chart.minute(500), chart.scale) == pytest.approx((held, 2 * scale))
    panel.view.zoom(1e-6)
    assert (chart.left, chart.right) == pytest.approx((chart.first, chart.last), abs=2)


def test_keys_walk_the_pairings_and_bring_each_into_view(panel, qtbot):
    for key, name in (Qt.Key.Key_Down, "P1"), (Qt.Key.Key_Down, "P2"), (Qt.Key.Key_End, "P4"), (Qt.Key.Key_Up, "P3"):
        qtbot.keyClick(panel.view, key)
        assert panel.session.pairing.pairing.name == name
        assert panel.view.chart.in_view(panel.session.pairing)


def test_search_goes_to_what_it_finds(panel, qtbot):
    qtbot.keyClicks(panel.search, "trd")
    assert names(panel.view.chart.rows) == ["P4"]
    assert panel.view.chart.in_view(panel.view.chart.rows[0])
    assert panel.tally.text() == "1 of 4 pairings"


def test_a_pairing_picked_elsewhere_is_not_left_hidden_by_a_filter(panel):
    panel.deadheads.setChecked(True)
    panel.session.select_flight(UP.id)
    assert panel.view.chart.row_of(panel.session.pairing) == 3


def test_a_better_plan_leaves_the_view_where_the_planner_put_it(panel):
    panel.view.horizontalScrollBar().setValue(at("00:00", day=9))
    show_plan(panel.session)
    assert panel.view.chart.left == at("00:00", day=9)


def test_markup_in_a_flight_number_stays_text_in_its_tooltip():
    overnight = report_of().pairings[2]
    piece = next(piece for piece in pieces(overnight) if piece.leg and piece.leg.flight is EARLY)
    assert "&lt;b&gt;SK4&lt;/b&gt; LHR–OSL" in tip(overnight, piece)


def test_the_cost_heading_lists_the_dearest_first_and_an_edit_moves_no_row_until_it_is_clicked_again(panel, qtbot):
    view = panel.view
    session = panel.session
    heading = QPoint(view.chart.gutter - 15, 10)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=heading)
    assert names(view.chart.rows) == ["P3", "P2", "P1", "P4"]
    session.document.remove_legs("P3", [1])
    assert names(view.chart.rows) == ["P3", "P2", "P1", "P4"]
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=heading)
    assert names(view.chart.rows) == ["P2", "P1", "P4", "P3"]


def test_a_rules_matches_are_listed_and_marked_and_an_edit_has_only_its_own_pairings_looked_at(panel, qtbot):
    session = panel.session
    seen = []

    def into_oslo(problem, priced):
        seen.append(priced.pairing.name)
        return [(leg.departure, leg.arrival) for leg, _ in priced.pairing.legs if leg.destination == "OSL"]

    with qtbot.waitSignal(session.filter_changed):
        session.show_matches("Into Oslo", into_oslo)
    assert names(panel.view.chart.rows) == ["P1", "P2", "P3"]
    assert panel.view.marks().spans["P3"] == ((EARLY.departure, EARLY.arrival),)
    seen.clear()
    session.document.remove_legs("P3", [1])
    assert (names(panel.view.chart.rows), seen) == (["P1", "P2"], ["P3"])


def test_an_assumed_flight_and_a_larger_crew_are_drawn_and_told(panel, monkeypatch):
    out = flight("JFK", "ATH", "14:00", "00:00")
    home = flight("ATH", "JFK", "14:00", "21:00", day=2, assumed=True)
    law = read_rules("faa-117")
    rules = replace(law, bases=("JFK",), regulation=replace(law.regulation, max_pilots=3))
    panel.session.open(Document(Problem(Schedule((out, home)), rules)))
    panel.session.document.add_plan("long", Plan((pairing(out, home),)))
    view = panel.view
    badges = []
    monkeypatch.setattr(Bars, "badge", lambda _, room, text, short: badges.append(text))
    view.fit()
    view.viewport().grab()
    assert badges == ["3 pilots"]
    assert [piece.kind for piece in pieces(view.chart.rows[0]) if piece.leg] == ["operated", "assumed"]
    told = [tip_at(view.chart, view.marks(), *point(view, 0, leg.departure + 60).toTuple()) for leg in (out, home)]
    assert [("3 pilots" in text, "Assumed" in text) for text in told] == [(True, False), (False, True)]
