"""The operators and presets by name, in a planner's words. Nothing here is compiled, so the window can read it."""

from typing import NamedTuple


class Choice(NamedTuple):
    """One entry of a drop-down."""

    label: str
    explanation: str


class Mix(NamedTuple):
    """One operator of each kind, by name. Each field is a key of `OPERATORS`, and a setting."""

    initialisation: str
    crossover: str
    mutation: str
    replacement: str


OPERATORS: dict[str, dict[str, Choice]] = {
    "initialisation": {
        "random": Choice("Random", "Starts from pairings drawn by lot, so the first plans have many deadheads."),
        "minimal-deadhead": Choice(
            "Few deadheads", "Starts from pairings that share no flight, then fills the gaps with the fewest deadheads."
        ),
    },
    "crossover": {
        "fusion": Choice("Fusion", "Takes each pairing from one of two plans, more often from the cheaper plan."),
        "greedy": Choice(
            "Greedy", "Takes pairings of two plans that share no flight, which cuts deadheads but favours short trips."
        ),
    },
    "mutation": {
        "bit-flip": Choice("Bit flip", "Drops a few pairings from a plan, or brings in spare ones, by lot."),
        "density": Choice("Density", "Redraws a few pairings, keeping about as many in use as the cheapest plan has."),
    },
    "replacement": {
        "generational": Choice("Generational", "Keeps the cheaper half of all the old plans and all the new ones."),
        "steady-state": Choice(
            "Steady state",
            "Makes two new plans at a time, and each that is no copy replaces a dearer-than-average one.",
        ),
    },
}

PRESETS: dict[str, Mix] = {
    "ga1": Mix("random", "fusion", "bit-flip", "generational"),
    "ga2": Mix("minimal-deadhead", "fusion", "bit-flip", "generational"),
    "ga3": Mix("minimal-deadhead", "fusion", "density", "generational"),
    "ga4": Mix("minimal-deadhead", "greedy", "density", "generational"),
}
