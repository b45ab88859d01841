from cpop_engine.genetic.randomness import stream, uniform


def test_a_stream_depends_on_each_part_of_its_name_and_on_nothing_else():
    names = [(0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)]
    draws = [uniform(stream(*name)) for name in names]
    assert len(set(draws)) == len(names)
    assert draws == [uniform(stream(*name)) for name in names]
