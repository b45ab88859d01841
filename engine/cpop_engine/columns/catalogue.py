"""The methods of this folder by name. Nothing here is compiled, so the window can read it."""

from cpop_engine.protocol.settings import MethodEntry

METHODS: dict[str, MethodEntry] = {
    "auto": MethodEntry(
        "Automatic",
        "Finds the cheapest plan it can, and stops once that is proven close to the best.",
        "cpop_engine.columns.method:auto",
    ),
    "cg": MethodEntry(
        "Column generation",
        "Builds only the pairings that can lower the cost, and proves a bound.",
        "cpop_engine.columns.method:cg",
    ),
}
