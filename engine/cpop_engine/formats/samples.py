"""The synthetic schedules that ship with the program."""

from pathlib import Path
from typing import NamedTuple

from cpop_engine.system.bundled import SAMPLE_DATA


class Sample(NamedTuple):
    """A bundled schedule with its rules."""

    name: str
    title: str
    description: str

    @property
    def schedule(self) -> Path:
        return SAMPLE_DATA / f"{self.name}.csv"

    @property
    def rules(self) -> Path:
        return SAMPLE_DATA / f"{self.name}.toml"


SAMPLES = (
    Sample("small", "Regional airline", "Three days of four aircraft from Copenhagen. Small enough to read whole."),
    Sample("hub", "One hub, one week", "About 840 flights around Denver, with trips of up to two days."),
    Sample("network", "Three bases", "A week of flying from Chicago, Atlanta and Dallas, with four-day pairings."),
    Sample("long-haul", "Long haul", "Two weeks from Amsterdam over nine time zones, daily to twice a week."),
)
