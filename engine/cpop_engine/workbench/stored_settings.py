"""A run's settings as files hold them. A cluster's address is neither written nor read.

Opening somebody's file must not send a schedule to their machines, nor let those run code on this one.
"""

import dataclasses
from typing import Any

from cpop_engine.formats.rules.data import section_from_data, section_to_data
from cpop_engine.methods import Settings


def settings_to_data(settings: Settings) -> dict[str, Any]:
    return {name: value for name, value in section_to_data(settings).items() if name != "scheduler"}


def settings_from_data(data: object) -> Settings:
    return dataclasses.replace(section_from_data(Settings, data), scheduler=None)
