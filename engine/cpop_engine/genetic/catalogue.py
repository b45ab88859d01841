"""The operators and presets by name, in a planner's words. Nothing here is compiled, so the window can read it.

Each name is also a key of the table that ends its kind's file, such as `MUTATIONS` in `mutation.py`.
"""

from typing import NamedTuple

from cpop_engine.protocol.settings import MethodEntry


class Choice(NamedTuple):
    """One entry of a drop-down. `in_paper` is what the paper calls it, if that is not its label."""

    label: str
    explanation: str
    in_paper: str = ""

    @property
    def name(self) -> str:
        return self.in_paper or self.label


class Guided(Choice):
    """An operator that reads the LP's prices."""


class Mix(NamedTuple):
    """One operator of each kind, by name. Each field is a key of `OPERATORS`, and a setting."""

    pairings: str
    initialisation: str
    crossover: str
    mutation: str
    rate: str
    repair_by: str
    replacement: str

    @property
    def guided(self) -> bool:
        """Whether an operator reads the LP's prices."""
        return any(isinstance(OPERATORS[kind][name], Guided) for kind, name in self._asdict().items())


OPERATORS: dict[str, dict[str, Choice]] = {
    "pairings": {
        "all": Choice("All", "Lists every legal pairing first. If they are too many, promising ones are used."),
        "promising": Choice(
            "Promising", "Builds only pairings that the flights' prices favour, and adds more as it goes."
        ),
    },
    "initialisation": {
        "random": Choice("Random", "Starts from pairings drawn at random, so the first plans have many deadheads."),
        "minimal-deadhead": Choice(
            "Few deadheads",
            "Starts from pairings that share no flight, then fills the gaps with the fewest deadheads.",
            "Minimal-deadhead",
        ),
        "priced": Guided("Priced", "Starts from pairings drawn at random from those that the flights' prices favour."),
    },
    "crossover": {
        "fusion": Choice(
            "Fusion", "Takes each pairing from one of two plans, more often from the cheaper plan.", "Crossover1"
        ),
        "greedy": Choice(
            "Greedy",
            "Takes pairings of two plans that share no flight, which cuts deadheads but favours short trips.",
            "Crossover2",
        ),
        "splice": Guided(
            "Splice", "Takes each stretch of days from the plan that flies it for less, or cuts at a moment."
        ),
    },
    "mutation": {
        "bit-flip": Choice(
            "Bit flip", "Drops a few pairings from a plan, or brings in spare ones, at random.", "Mutation1"
        ),
        "density": Choice(
            "Density", "Redraws a few pairings, keeping about as many in use as the cheapest plan has.", "Mutation2"
        ),
        "window": Guided("Window", "Drops a few pairings that fly at the same time and could trade flights."),
        "chains": Guided(
            "Chains", "Swaps pairings in and out until every flight has a crew again, and keeps the swaps that pay."
        ),
    },
    "rate": {
        "fixed": Choice("Fixed", "Changes every new plan by about as much."),
        "adaptive": Choice("Adaptive", "Changes new plans more, the longer that no cheaper one has been found."),
    },
    "repair_by": {
        "cheapest": Choice("Cheapest", "Gives each open flight the pairing that costs least for each flight it adds."),
        "priced": Guided("Priced", "Gives the open flights the pairings that cost least above those flights' prices."),
    },
    "replacement": {
        "winners": Choice(
            "Winners", "Keeps the cheaper half of the new plans and of the old ones that were picked as parents."
        ),
        "generational": Choice("Generational", "Keeps the cheaper half of all the old plans and all the new ones."),
        "steady-state": Choice(
            "Steady state",
            "Makes two new plans at a time, and each that is no copy replaces a dearer-than-average one.",
        ),
        "distinct": Choice("Distinct", "Keeps the cheapest of the old and new plans, but no two that cost the same."),
    },
}

SELECTION = Choice("Binary tournament", "Each parent is the cheaper of two plans drawn at random.")

PRESETS: dict[str, Mix] = {
    "ga1": Mix("all", "random", "fusion", "bit-flip", "fixed", "cheapest", "winners"),
    "ga2": Mix("all", "minimal-deadhead", "fusion", "bit-flip", "fixed", "cheapest", "winners"),
    "ga3": Mix("all", "minimal-deadhead", "fusion", "density", "fixed", "cheapest", "winners"),
    "ga4": Mix("all", "minimal-deadhead", "greedy", "density", "fixed", "cheapest", "winners"),
    "guided": Mix("promising", "priced", "splice", "chains", "adaptive", "priced", "distinct"),
}

_FUNCTION = "cpop_engine.genetic.method:genetic"
METHODS: dict[str, MethodEntry] = {
    "guided": MethodEntry(
        "Guided GA", "Our own genetic algorithm, steered by a price for each flight, with a bound.", _FUNCTION
    ),
    "ga1": MethodEntry("GA1", "A published genetic algorithm: a random start, fusion and bit flips.", _FUNCTION),
    "ga2": MethodEntry(
        "GA2", "A published genetic algorithm: a start with few deadheads, fusion and bit flips.", _FUNCTION
    ),
    "ga3": MethodEntry(
        "GA3", "A published genetic algorithm: a start with few deadheads, fusion and density mutation.", _FUNCTION
    ),
    "ga4": MethodEntry(
        "GA4", "A published genetic algorithm: a start with few deadheads, greedy crossover and density.", _FUNCTION
    ),
}
