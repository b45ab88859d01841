import pickle
import shutil
import zoneinfo
from importlib import resources

import pytest

from cpop_engine.model.clocks import zone_offset
from cpop_engine.model.timezones import time_zone


@pytest.fixture
def system(tmp_path):
    """A system whose zone files put Oslo on Tokyo's clock."""
    (tmp_path / "Europe").mkdir()
    shutil.copy(resources.files("tzdata") / "zoneinfo" / "Asia" / "Tokyo", tmp_path / "Europe" / "Oslo")
    usual = zoneinfo.TZPATH
    zoneinfo.reset_tzpath([tmp_path])
    zoneinfo.ZoneInfo.clear_cache()
    yield tmp_path
    zoneinfo.reset_tzpath(usual)
    zoneinfo.ZoneInfo.clear_cache()


@pytest.mark.parametrize(
    ("name", "text", "offset"),
    [
        ("tzdata.zi", "# version 2019c", 60),
        ("tzdata.zi", "# version 2999a", 540),
        ("+VERSION", "2999a", 540),
        ("README", "no release is stated", 60),
    ],
)
def test_the_system_s_zones_win_only_if_they_are_newer(system, name, text, offset):
    (system / name).write_text(text)
    assert zone_offset(time_zone.__wrapped__("Europe/Oslo"), 0) == offset


def test_a_zone_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(time_zone("Europe/Oslo"))) is time_zone("Europe/Oslo")
