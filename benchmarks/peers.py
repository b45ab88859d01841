"""HiGHS and OR-Tools CP-SAT beside the product, with equal time. Run it as `python benchmarks/peers.py`.

The product does not depend on OR-Tools: `pip install ortools` first. A peer gets the whole model, and its clock starts
once that is built; the product's clock covers its whole command. A peer that overruns is killed, and its best kept.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
from common import DALLAS, DALLAS_OPTIMUM, Row, report, solve
from cover import best_known, cover, path_of

from cpop_engine.formats.orlib import read_cover
from cpop_engine.network.columns import Ragged

PEERS = "HiGHS", "CP-SAT"


def highs(rows: Ragged, costs: np.ndarray, partition: bool, seconds: float) -> None:
    from plain_highs import add, solver_for  # here, since HiGHS and OR-Tools cannot share a process

    solver = solver_for(int(rows.items.max()) + 1, partition)
    add(solver, rows, costs, whole=True)
    solver.setOptionValue("time_limit", seconds)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.cbMipImprovingSolution.subscribe(lambda event: print(event.data_out.objective_function_value, flush=True))
    print("ready", flush=True)
    solver.run()
    if solver.getInfo().primal_solution_status == 2:
        print(solver.getObjectiveValue(), flush=True)


def cp_sat(rows: Ragged, costs: np.ndarray, partition: bool, seconds: float) -> None:
    from ortools.sat.python import cp_model

    class Teller(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            print(self.objective_value, flush=True)

    model = cp_model.CpModel()
    solver = cp_model.CpSolver()
    chosen = [model.new_bool_var("") for _ in costs]
    by_row = Ragged.from_sizes(np.bincount(rows.items), rows.owners[np.argsort(rows.items)])
    for row in range(by_row.size):
        (model.add_exactly_one if partition else model.add_bool_or)([chosen[j] for j in by_row.at(row).tolist()])
    model.minimize(cp_model.LinearExpr.weighted_sum(chosen, costs.tolist()))
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count() or 1
    print("ready", flush=True)
    solver.solve(model, Teller())


def peer_cost(peer: str, model: Path, seconds: float) -> float | None:
    command = [sys.executable, __file__, "--time", str(seconds), "--as-peer", peer, str(model)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        if process.stdout.readline().strip() != "ready":
            sys.exit(f"{peer} did not start.")
        killer = threading.Timer(seconds + 0.2, process.kill)
        killer.start()
        found = [float(line) for line in process.stdout]
        killer.cancel()
    return min(found, default=None)


def compared(name: str, best: float, seconds: float, model: Path) -> Row:
    if name == "dallas":
        from plain_highs import covering_model

        rows, costs, constant = covering_model(*DALLAS)
        ours = solve(DALLAS, "--time", seconds, "--gap", 0).answer["cost"]
    else:
        file = read_cover(path_of(name))
        rows = Ragged.from_sizes(file.sizes, file.rows)
        costs = file.costs
        constant = 0.0
        ours = cover(name, seconds).answer["cost"]
    np.savez(model, starts=rows.starts, items=rows.items, costs=costs, partition=name.startswith("spp"))
    found = {peer: peer_cost(peer, model, seconds) for peer in PEERS}
    ratios = [f"{peer} {'none' if cost is None else f'{(cost + constant) / ours:.4f}'}" for peer, cost in found.items()]
    return Row(name, f"ours ÷ best known {ours / best:.4f}; ÷ ours: {', '.join(ratios)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--time", type=float, default=30)
    parser.add_argument("--as-peer", nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.as_peer:
        saved = np.load(given.as_peer[1])
        run = highs if given.as_peer[0] == "HiGHS" else cp_sat
        run(Ragged(saved["starts"], saved["items"]), saved["costs"], bool(saved["partition"]), given.time)
        return
    known = {"dallas": DALLAS_OPTIMUM} | best_known()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in given.names or known:
            rows.append(compared(name, known[name], given.time, Path(folder) / "model.npz"))
            print(*rows[-1][:2], file=sys.stderr)
    report(f"Cost after {given.time:g} s each", rows)


if __name__ == "__main__":
    main()
