import re

from cpop_gui.views.pairing.detail import Detail, _legs
from tests.formats.plan.test_files import long_haul
from tests.gui.plans import EARLY, STRAY, shown


def test_the_detail_shows_legs_cost_parts_and_slack_as_plain_text(qtbot):
    detail = shown(qtbot, Detail)
    detail.session.select_flight(EARLY.id)
    text = " ".join(detail.toPlainText().split())
    assert "Hotel night at LHR, 12:00 rest" in text
    assert "<b>SK4</b> LHR–OSL 09:00–11:00" in text
    assert "Pay 2,700.00 Per diem 90.00 Hotels 150.00 Total 2,940.00" in text
    assert "Shortest rest 12:00 10:00 2:00" in text


def test_the_detail_of_an_uncovered_flight_is_its_reason(qtbot):
    detail = shown(qtbot, Detail)
    detail.session.plans.shown.reasons[STRAY.id] = "No crew can reach KEF."
    detail.session.select_flight(STRAY.id)
    assert "No crew can reach KEF." in detail.toPlainText()


def test_the_detail_names_the_crew_and_limit_of_each_duty_and_marks_assumed_flights():
    report = long_haul()
    text = " ".join(re.sub("<[^>]*>", " ", "".join(_legs(report.problem, report.pairings[0], None))).split())
    assert "Extension · flight duty 13:25 of 14:00" in text
    assert "One layover of 3 nights at JNB, 67:20 rest" in text
    assert "3 pilots · flight duty 13:25 of 17:00" in text
    assert text.count("(assumed)") == 1
