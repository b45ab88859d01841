"""Why a flight has no crew, and what holds a plan back."""

from cpop_gui.why.flight import FlightWhy
from cpop_gui.why.plan import PlanWhy

__all__ = ["FlightWhy", "PlanWhy"]
