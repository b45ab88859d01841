import airportsdata
import pytest

from cpop_engine.model.airports import Airport, known_airport


@pytest.mark.parametrize("kind", ["IATA", "ICAO"])
def test_airports_are_those_that_the_package_s_own_loader_gives(kind):
    for code, record in list(airportsdata.load(kind).items())[::20]:
        assert known_airport(code) == Airport(record["tz"], record["lat"], record["lon"])


@pytest.mark.parametrize(
    ("code", "zone"), [("SXF", "Europe/Berlin"), ("KIV", "Europe/Chisinau"), ("NYC", "America/New_York")]
)
def test_former_codes_and_those_of_cities_are_known(code, zone):
    assert known_airport(code).zone == zone


@pytest.mark.parametrize("code", ["", "Q9Q", "icao", "BASE1"])
def test_other_text_is_no_airport(code):
    assert known_airport(code) is None
