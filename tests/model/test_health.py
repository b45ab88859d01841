from cpop_engine.model.health import check_health
from cpop_engine.model.schedule import Schedule
from tests.builders import flight

OUT = flight("OSL", "CPH", "07:00", "08:10", tail="A")
BACK = flight("CPH", "OSL", "08:10", "09:20", tail="A")


def found(*flights):
    return [(concern.kind, concern.subject) for concern in check_health(Schedule(flights))]


def test_a_round_trip_is_sound():
    assert found(OUT, BACK) == []


def test_a_one_way_flight_unbalances_both_ends():
    assert found(OUT) == [("balance", "CPH"), ("balance", "OSL")]


def test_an_aircraft_that_leaves_a_minute_before_it_lands_overlaps():
    assert found(OUT, BACK.shifted(-1)) == [("overlap", "A")]


def test_an_aircraft_that_leaves_from_elsewhere_jumps():
    again = OUT.shifted(200)._replace(id="again")
    others = BACK._replace(tail=""), BACK._replace(id="other", tail="")
    assert found(OUT, again, *others) == [("jump", "A")]


def test_speeds_that_no_aircraft_flies():
    for arrives in ("08:25", "18:00"):
        assert found(OUT, flight("CPH", "OSL", "08:10", arrives, number="X2")) == [("speed", "X2")]


def test_disguised_airports_have_no_speeds():
    assert found(flight("OSL", "SYD", "07:00", "08:00"), flight("SYD", "OSL", "09:00", "10:00")) == []
