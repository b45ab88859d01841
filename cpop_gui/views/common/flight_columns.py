"""The columns that name a flight, in every table that lists flights."""

from operator import attrgetter

from cpop_gui.views.wording import when
from cpop_gui.widgets.rows_model import Column

FLIGHT = (
    Column("Flight", 9, attrgetter("number")),
    Column("From", 7, attrgetter("origin")),
    Column("To", 7, attrgetter("destination")),
    Column("Leaves (local)", 17, attrgetter("departure"), lambda f: when(f.departure, f.origin_offset)),
)
ARRIVES = Column("Arrives (local)", 17, attrgetter("arrival"), lambda f: when(f.arrival, f.destination_offset))
