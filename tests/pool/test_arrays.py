import numpy as np

from cpop_engine.pool.arrays import store
from tests.pool.calls import TASKS, call


def test_stored_arrays_are_the_same_memory_in_every_process_and_go_with_the_run(pool):
    with pool.session(1) as session:
        stored = store({"values": np.arange(4), "none": np.empty(0), "name": "x"}, session.folder)
        mine = stored.load()
        call(session, f"{TASKS}:double", stored)
        assert (mine["values"].tolist(), mine["none"].size, mine["name"]) == ([0, 2, 4, 6], 0, "x")
        del mine
    assert not session.folder.exists()


def test_an_array_that_is_named_twice_is_stored_once(tmp_path):
    twice = np.arange(3)
    stored = store((twice, twice, twice + 1), tmp_path)
    assert len(list(stored.folder.iterdir())) == 2
    assert [each.tolist() for each in stored.load()] == [[0, 1, 2], [0, 1, 2], [1, 2, 3]]
