from cpop_engine.genetic.catalogue import OPERATORS, Mix
from cpop_engine.genetic.crossover import CROSSOVERS
from cpop_engine.genetic.initialisation import INITIALISATIONS
from cpop_engine.genetic.mutation import MUTATIONS, RATES
from cpop_engine.genetic.repair import REPAIRS
from cpop_engine.genetic.replacement import REPLACEMENTS


def test_every_named_operator_exists_and_every_operator_is_named():
    registries = Mix(
        ("all", "promising"), INITIALISATIONS, CROSSOVERS, MUTATIONS, RATES, REPAIRS, REPLACEMENTS
    )._asdict()
    assert {kind: set(names) for kind, names in OPERATORS.items()} == {k: set(r) for k, r in registries.items()}
