"""An airline's own rule. Copy this file, change it, and name it when you run.

`rule` gets one pairing, and returns True (legal), False (illegal) or an extra cost of 0 or more.
"""

DEMANDING_AIRPORTS = {"ASE", "EGE", "FNC", "INN"}
LATE_FINISH_COST = 75.0


def rule(pairing):
    """At most two landings at demanding airports, and a penalty for coming home after 23:00 or before 05:00."""
    landings = sum(leg.operated and leg.flight.destination in DEMANDING_AIRPORTS for leg in pairing.legs)
    if landings > 2:
        return False
    hour = pairing.legs[-1].flight.local_arrival.hour
    return LATE_FINISH_COST if hour >= 23 or hour < 5 else True
