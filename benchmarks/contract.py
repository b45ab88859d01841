"""Plans under an airline's contract. Run it as `python benchmarks/contract.py [PART ...]`.

Every time is the whole command's, on all cores. The outside checker must accept every plan.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from common import DALLAS, SHARED, Case, Measured, Row, compile_kernels, measure, run_parts, solve
from month import DELTA, LONG_ENOUGH, OVERRUN, summary
from release import release, today

GERAD = 1, 2, 4, 5
GERAD_SECONDS = 120
NOISE = 1.05  # times the release's median: two runs of one version differ by about as much
ROUNDS = 3  # of each version, taking turns


def delta() -> Iterator[Row]:
    """`solve` ends the benchmark unless the outside checker finds every rule kept."""
    ruled = solve(Case.named("delta", "schedule.csv.gz", "contract.toml"), "--gap", 2, "--time", 300)
    plain = solve(DELTA, "--gap", 2, "--time", 300)
    proven = ruled.answer["stopped_by"] == "gap"
    yield Row("delta under its contract, every rule kept", summary(ruled), "2% in 300 s", proven)
    ratio = ruled.seconds / plain.seconds
    value = f"{ratio:.2f} times ({summary(plain)})"
    yield Row("its time against rules.toml", value, "at most 2 times", proven and ratio <= 2)


def gerad(number: int) -> tuple[Case, Path]:
    case = Case.named("gerad", f"schedule{number}.csv", "rules-own-costs.toml")
    return case, case.schedule.with_name(f"published-plan{number}.csv")


def outside_verdict(case: Case, plan: Path) -> Any:
    checker = [sys.executable, SHARED / "check_plan.py", *case, plan]
    return json.loads(subprocess.run(checker, stdout=subprocess.PIPE, check=False).stdout)


def saving(ours: Measured, published: Any) -> str:
    """Costs are compared only when both plans cover every flight."""
    if not ours.answer["covered"] == published["covered"] == published["flights"]:
        return f"not compared with the published plan, which covers {published['covered']:,}"
    cost = ours.answer["cost"]
    return f"{cost:,.0f} against {published['cost']:,.0f}, a saving of {1 - cost / published['cost']:.1%}"


def learned(number: int) -> Iterator[Row]:
    case, plan = gerad(number)
    with tempfile.TemporaryDirectory() as folder:
        ruled = case._replace(rules=Path(folder) / "learned.toml")
        learning = measure("rules", "learn", case.schedule, plan, "--rules", case.rules, "--out", ruled.rules)
        published = outside_verdict(ruled, plan)
        ours = solve(ruled, "--time", GERAD_SECONDS)
    ticked = sum(proposal["ticked"] for proposal in learning.answer["proposals"])
    value = f"{len(published['violations'])} violations of {ticked} rules, learned in {learning.seconds:.1f} s"
    yield Row(
        f"gerad {number}, the published plan under its learned rules", value, "legal", not published["violations"]
    )
    better = ours.answer["covered"] >= published["covered"] and ours.answer["cost"] < published["cost"]
    met = better and ours.seconds <= GERAD_SECONDS + OVERRUN
    yield Row("ours under them", f"{summary(ours)}; {saving(ours, published)}", f"cheaper in {GERAD_SECONDS} s", met)


def own_costs(number: int) -> Iterator[Row]:
    case, plan = gerad(number)
    ours = solve(case, "--gap", 1.5, "--time", GERAD_SECONDS)
    value = f"{summary(ours)}; {saving(ours, outside_verdict(case, plan))}"
    yield Row(
        f"gerad {number} at its own costs", value, f"1.5% in {GERAD_SECONDS} s", ours.answer["stopped_by"] == "gap"
    )


def no_contract() -> Iterator[Row]:
    compile_kernels(release())
    for name, case, gap in ("dallas", DALLAS, 0.01), ("delta", DELTA, 1):
        flags = "--gap", gap, "--time", LONG_ENOUGH
        turns = [[solve(case, *flags, version=each).seconds for each in (today(), release())] for _ in range(ROUNDS)]
        now, then = map(median, zip(*turns, strict=True))
        value = f"{now:.1f} s; release {then:.1f} s; {now / then:.2f} times"
        yield Row(f"{name} with no contract, proven within {gap}%", value, "no slower", now <= NOISE * then)


PARTS: dict[str, Callable[[], Iterator[Row]]] = {
    "delta": delta,
    **{f"learned{number}": partial(learned, number) for number in GERAD},
    **{f"own{number}": partial(own_costs, number) for number in GERAD},
    "no-contract": no_contract,
}


def main() -> None:
    run_parts("The contract: the whole command, on all cores", __doc__, PARTS, today())


if __name__ == "__main__":
    main()
