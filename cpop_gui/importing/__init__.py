"""Opening a schedule: straight away if it is clean, through the import dialog if it is not."""

from cpop_gui.importing.health import HealthView
from cpop_gui.importing.opener import ScheduleOpener

__all__ = ["HealthView", "ScheduleOpener"]
