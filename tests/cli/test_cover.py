import gzip
import itertools
import json
import subprocess
import sys

import numpy as np
import pytest

from cpop_engine.columns.cover import solve_cover
from cpop_engine.columns.partitions import best_partition
from cpop_engine.errors import CpopError
from cpop_engine.formats.orlib import CoverFile, read_cover
from cpop_engine.methods import Settings
from cpop_engine.network.columns import Columns, Ragged
from cpop_engine.pool import Pool
from tests.builders import SHARED, needs_shared

BY_COLUMN = "3 4\n2 2 1 2\n3 2 2 3\n4 1 3\n9 3 1 2 3\n"
BY_ROW = "3 4\n2 3 4 9\n2 1 4\n3 1 2 4\n3 2 3 4\n"


def cpop_cover(*arguments):
    command = [
        sys.executable,
        "-c",
        "from cpop_engine.cli import main; main()",
        "cover",
        *map(str, arguments),
        "--json",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.returncode, json.loads(done.stdout)


def random_columns(seed, rows):
    rng = np.random.default_rng(seed)
    lists = [sorted(rng.choice(rows, rng.integers(1, 4), replace=False)) for _ in range(7)]
    return [*lists, *([row] for row in range(rows))], rng.integers(1, 20, 7 + rows).astype(float)


def cheapest(lists, costs, rows, partition):
    def fits(chosen):
        covered = sorted(row for column in chosen for row in lists[column])
        return (covered if partition else sorted(set(covered))) == list(range(rows))

    subsets = (chosen for size in range(1, rows + 1) for chosen in itertools.combinations(range(len(lists)), size))
    return min(costs[list(chosen)].sum() for chosen in subsets if fits(chosen))


@pytest.mark.parametrize("text", [BY_COLUMN, BY_ROW, BY_ROW.replace("\n", "\r\n"), "\ufeff" + BY_COLUMN])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_both_layouts_read_as_the_same_problem(tmp_path, text, pack):
    (path := tmp_path / "problem").write_bytes(pack(text.encode()))
    file = read_cover(path)
    assert (file.row_count, file.costs.tolist(), file.sizes.tolist()) == (3, [2, 3, 4, 9], [2, 2, 1, 3])
    assert file.rows.tolist() == [0, 1, 1, 2, 2, 0, 1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BY_COLUMN[:-3], "fits neither"),
        ("", "must start with"),
        ("rows columns", "other than numbers"),
        ("2 1 5 1 1", "no column covers row 2"),
        ("1 1 -5 1 1", "no negative number"),
    ],
)
def test_a_bad_file_gets_a_message(tmp_path, text, message):
    (path := tmp_path / "problem.txt").write_text(text)
    with pytest.raises(CpopError, match=message):
        read_cover(path)


@pytest.mark.parametrize(("flags", "cost", "columns"), [([], 5, [1, 2]), (["--partition"], 6, [1, 3])])
def test_the_command_proves_its_answer(tmp_path, flags, cost, columns):
    (path := tmp_path / "problem.txt").write_text(BY_ROW)
    status, answer = cpop_cover(path, *flags)
    assert (status, answer["cost"], answer["lower_bound"], answer["columns"]) == (0, cost, cost, columns)


def test_a_problem_with_no_partition_ends_with_no_solution(tmp_path):
    (path := tmp_path / "problem.txt").write_text("3 2\n2 2 1 2\n3 2 2 3\n")
    status, answer = cpop_cover(path, "--partition", "--time", 20)
    assert (status, answer["cost"], answer["columns"]) == (1, None, [])


def test_the_solver_reaches_and_proves_the_optimum_of_brute_force():
    with Pool(1) as pool:
        for seed, partition in itertools.product(range(10), (False, True)):
            lists, costs = random_columns(seed, 5)
            rows = Ragged.of(lists)
            file = CoverFile(5, costs, rows.sizes, rows.items.astype(np.int64))
            found = solve_cover(file, partition, Settings(time=60), pool, 0.0, lambda: False)
            assert found.cost == found.lower_bound == cheapest(lists, costs, 5, partition)


@pytest.mark.parametrize("seed", range(10))
def test_the_search_for_partitions_is_exact_under_any_duals(seed):
    lists, costs = random_columns(seed, 6)
    columns = Columns(Ragged.of(lists), Ragged.of(lists), costs, np.zeros(len(costs)))
    answer = best_partition(columns, np.random.default_rng(seed).uniform(-3, 8, 6), np.inf, 10**6)
    best = cheapest(lists, costs, 6, partition=True)
    assert (costs[answer.chosen].sum(), answer.bound) == (best, pytest.approx(best))


@needs_shared
@pytest.mark.parametrize(
    ("name", "flags", "optimum"), [("scp41.txt", [], 429), ("sppnw41.txt", ["--partition"], 11307)]
)
def test_published_optima(name, flags, optimum):
    assert cpop_cover(SHARED / "data" / "orlib" / name, *flags)[1]["cost"] == optimum
