from datetime import date

import pytest

from cpop_engine.errors import CpopError


def leg(leaves, lands, period="05JAN2611JAN26", days="1      ", rate=" ", place="01", later="  ", shared=" "):
    """`leaves` and `lands` are an airport, a time and an offset, as in "JFK2200-0500"."""
    ends = (f"{end[:7]}{end[3:]}  " for end in (leaves, lands))
    record = f"3 XX   4101{place}J{period}{days}{rate}{''.join(ends)}333".ljust(148) + shared
    return record.ljust(192) + later + "000003"


def ssim(mode, *legs):
    records = "1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}XX          05JAN2631JAN26", *legs, "5 XX"
    return [record.ljust(200) for record in records]


def times(imported):
    return [f"{f.local_departure:%d %H:%M} {f.local_arrival:%d %H:%M}" for f in imported.schedule.flights]


def test_local_and_utc_files_give_the_same_flight(read):
    local = read(*ssim("L", leg("JFK2200-0500", "LHR1000+0000")))
    utc = read(*ssim("U", leg("JFK0300-0500", "LHR1000+0000", days=" 2     ", later="00")))
    assert local.schedule == utc.schedule
    assert times(local) == ["05 22:00 06 10:00"]
    assert local.schedule.flights[0][:2] == ("XX41-05-JFK", "XX41")
    assert local.schedule.flights[0].fleet == "333"


@pytest.mark.parametrize("later", [("01", "11"), ("  ", "  ")])
def test_a_second_leg_leaves_after_the_first_lands(read, later):
    legs = (
        leg("JFK2200-0500", "LHR1000+0000", later=later[0]),
        leg("LHR1200+0000", "FRA1430+0100", place="02", later=later[1]),
    )
    assert times(read(*ssim("L", *legs))) == ["05 22:00 06 10:00", "06 12:00 06 14:30"]


def test_a_fortnightly_open_ended_flight_runs_to_the_end_of_the_season(read):
    lines = ssim("L", leg("JFK0800-0500", "BOS0910-0500", period="05JAN2600XXX00", rate="2"))
    assert [flight.date.day for flight in read(*lines).schedule.flights] == [5, 19]
    assert [flight.date.day for flight in read(*lines, first_day=date(2026, 1, 10)).schedule.flights] == [19]


def test_records_need_no_line_ends(read):
    assert times(read("".join(ssim("L", leg("JFK0800-0500", "BOS0910-0500"))))) == ["05 08:00 05 09:10"]


@pytest.mark.parametrize(
    ("mark", "details"), [("L", []), ("Z", []), (" ", ["4 XX   410102J              AB050BOSDCAYY 123"])]
)
def test_a_code_share_that_another_airline_flies_is_left_out_unless_it_is_kept(read, mark, details):
    shared = leg("BOS1000-0500", "DCA1130-0500", place="02", shared=mark)
    lines = ssim("L", leg("JFK0800-0500", "BOS0910-0500"), shared, *details)
    assert times(read(*lines)) == ["05 08:00 05 09:10"]
    assert any("fly them: line 5" in note for note in read(*lines).notes)
    assert len(read(*lines, code_shares="keep").schedule) == 2


def test_a_flight_s_legs_are_put_in_order_wherever_they_stand(read):
    second = leg("LHR1200+0000", "FRA1430+0100", place="02")
    other = put(leg("BOS0800-0500", "DCA0930-0500"), 6, "  42")
    lines = ssim("L", second, other, leg("JFK2200-0500", "LHR1000+0000"))
    assert times(read(*lines)) == ["05 08:00 05 09:30", "05 22:00 06 10:00", "06 12:00 06 14:30"]


@pytest.mark.parametrize(("leaves", "days"), [("JFK2200-0500", [5, 6, 12, 13]), ("CDG0900+0100", [5, 6, 12])])
def test_a_later_leg_with_its_own_weekday_but_not_its_own_period_follows_the_last_flight_too(read, leaves, days):
    first = leg(leaves, "LHR1000+0000", period="05JAN2612JAN26")
    second = leg("LHR1200+0000", "FRA1430+0100", period="05JAN2612JAN26", days=" 2     ", place="02")
    assert [flight.date.day for flight in read(*ssim("L", first, second)).schedule.flights] == days


def test_a_damaged_record_is_named_by_its_line(read):
    with pytest.raises(CpopError, match="line 5: the leg is cut short"):
        read(*ssim("L", leg("JFK0800-0500", "BOS0910-0500"), leg("BOS1000-0500", "JFK1110-0500")[:60]))


def put(record, position, text):
    """The record with this text at a position of the standard's."""
    return record[: position - 1] + text + record[position - 1 + len(text) :]


NIGHT = "JFK2200-0500", "LHR1000+0000"
ONWARD = "LHR1200+0000", "FRA1430+0100"


@pytest.mark.parametrize("later", ["11", "  ", "00"])
def test_a_later_leg_with_its_own_period_stays_in_it(read, later):
    legs = leg(*NIGHT), leg(*ONWARD, period="06JAN2612JAN26", days=" 2     ", place="02", later=later)
    assert times(read(*ssim("L", *legs))) == ["05 22:00 06 10:00", "06 12:00 06 14:30"]


@pytest.mark.parametrize("period", ["05JAN2606JAN26", "06JAN2607JAN26"])
def test_a_daily_later_leg_follows_each_first_leg(read, period):
    first = leg(*NIGHT, period="05JAN2606JAN26", days="1234567", later="01")
    flights = read(*ssim("L", first, leg(*ONWARD, period=period, days="1234567", place="02", later="11")))
    assert [(f.date.day, f.tail) for f in flights.schedule.flights if f.origin == "LHR"] == [(6, "ROT1"), (7, "ROT2")]


@pytest.mark.parametrize(
    ("crews", "disclosure", "ours"),
    [
        ("YY       ", " ", False),
        ("YY XX XX ", "S", True),
        ("   YY    ", " ", False),
        ("      YY ", " ", True),
        (" " * 9, "X", False),
    ],
)
def test_a_leg_is_ours_if_our_pilots_fly_it(read, crews, disclosure, ours):
    other = put(leg("BOS1000-0500", "DCA1130-0500", shared=disclosure), 129, crews)
    assert len(read(*ssim("L", leg("JFK0800-0500", "BOS0910-0500"), other)).schedule) == 1 + ours


def test_an_aircraft_waits_out_its_layover_for_its_onward_flight(read):
    inbound = put(leg("JFK0800-0500", "BOS0910-0500"), 138, "XX   421")
    onward = put(leg("BOS1000-0500", "JFK1110-0500", days="123    "), 6, "  42")
    assert [flight.tail for flight in read(*ssim("L", inbound, onward)).schedule.flights] == ["ROT1", "", "ROT1", ""]


def test_a_period_that_the_file_leaves_open_too_is_asked_about(read):
    lines = ssim("L", leg(*NIGHT, period="00XXX0011JAN26"))
    lines[2] = put(lines[2], 15, "00XXX00")
    with pytest.raises(CpopError, match="no first day"):
        read(*lines)


def test_a_clock_change_at_one_end_alone_is_doubted(read):
    imported = read(*ssim("L", leg("FRA0700+0100", "IST1205+0300", period="23MAR2630MAR26")))
    assert any("makes it 245 min on 2026-03-30, not 185" in note for note in imported.notes)
