import dataclasses
import random

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.model.plan import Connection, Leg
from cpop_engine.model.report import check
from cpop_engine.workbench import Draft, History, edits, tail_swaps, targets, ways_to_cover
from tests.network.cases import FEATURES, RULES, case
from tests.run.shuttles import shuttles
from tests.workbench.drafts import BACK, BACK_2, DRAFT, EVENING, OUT, OUT_2, SPARE, built, random_edit


def flights(draft):
    return {name: [leg.flight for leg in draft.legs(name)] for name in draft.by_name}


def state(draft):
    return [getattr(draft.report, field.name) for field in dataclasses.fields(draft.report)], draft.locked


def test_joining_two_short_days_saves_a_day_s_guarantee_and_splitting_costs_it_again():
    joined = DRAFT.apply(edits.join(DRAFT, "P1", "P2"))
    assert flights(joined)["P1"] == [OUT, BACK, OUT_2, BACK_2]
    assert DRAFT.report.cost - joined.report.cost == pytest.approx(4.5 * 300)
    split = joined.apply(edits.split(joined, "P1", 2))
    assert (flights(split)["P4"], split.report.cost) == ([OUT_2, BACK_2], DRAFT.report.cost)


def test_an_illegal_edit_is_made_and_names_the_rule():
    moved = DRAFT.apply(edits.move(DRAFT, "P1", [1], "P2"))
    assert flights(moved)["P2"] == [BACK, OUT_2, BACK_2]
    assert {(v.pairing, v.measure.rule) for v in moved.report.violations} == {("P1", "bases"), ("P2", "bases")}


def test_tails_are_swapped_where_both_are_cut():
    swapped = flights(DRAFT.apply(edits.swap_tails(DRAFT, "P1", 1, "P2", 1)))
    assert (swapped["P1"], swapped["P2"]) == ([OUT, BACK_2], [BACK, OUT_2])


def test_a_duty_is_all_its_legs():
    assert (edits.duty_places(DRAFT, "P1", 1), edits.duty_places(DRAFT, "P3", 1)) == (range(2), range(1, 2))


def test_two_crews_on_a_flight_trade_roles():
    draft = DRAFT.apply(edits.build(DRAFT, [SPARE.id, OUT_2.id]))
    assert draft.legs("P4") == (Leg(OUT_2, False), Leg(SPARE))
    traded = draft.apply(edits.change_role(draft, "P4", 0))
    assert (traded.crews[OUT_2.id].pairing.name, traded.legs("P2")[0].operated) == ("P4", False)
    assert traded.report.violations == ()


def test_a_locked_pairing_refuses_edits_and_is_no_target():
    assert set(targets(DRAFT, "P2", [0, 1])) == {"P1"}
    locked = DRAFT.lock(["P1"])
    assert targets(locked, "P2", [0, 1]) == {}
    with pytest.raises(CpopError, match="P1 is locked"):
        locked.apply(edits.join(locked, "P2", "P1"))


def test_an_open_flight_is_offered_its_cheapest_covers_first():
    options = ways_to_cover(DRAFT, SPARE.id)
    assert [option.pairing for option in options] == ["P1", "P3", "P4"]
    assert options[0].edit.legs == {"P1": (Leg(OUT), Leg(BACK), Leg(OUT_2, False), Leg(SPARE))}
    assert options[0].cost_change == pytest.approx(200 + 5 * 5)  # a deadhead, and five more hours away


def test_a_crew_that_rides_an_open_flight_can_take_it_over():
    draft = DRAFT.apply(edits.build(DRAFT, [OUT_2.id, SPARE.id]))
    draft = draft.apply(edits.delete(draft, ["P2"]))
    best = ways_to_cover(draft, OUT_2.id)[0]
    assert (best.pairing, best.cost_change) == ("P4", -200)


def test_a_new_word_on_a_connection_replaces_one_that_it_contradicts():
    draft = DRAFT.connect(OUT_2.id, BACK_2.id, True).connect(OUT_2.id, SPARE.id, True)
    assert draft.problem.connections == (Connection(OUT_2.id, SPARE.id, True),)
    assert [(v.pairing, v.measure.rule) for v in draft.report.violations] == [("P2", "connection")]
    assert draft.connect(OUT_2.id, SPARE.id, None).report.violations == ()


@pytest.mark.parametrize(("before", "after"), [(OUT, EVENING), (OUT_2, BACK), (OUT, BACK_2)])
def test_a_connection_that_no_crew_can_make_cannot_be_forced(before, after):
    with pytest.raises(CpopError):
        DRAFT.connect(before.id, after.id, True)


@pytest.mark.parametrize("seed", range(len(FEATURES)))
def test_any_edits_are_priced_as_a_full_check_would_and_undo_to_the_first_plan(seed):
    rng = random.Random(seed)
    history = History(built(case(seed)))
    seen = [state(history.draft)]
    for _ in range(15):
        draft = history.draft
        names = list(history.draft.by_name)
        if names and rng.random() < 0.2:
            history.push("Lock", draft.lock([rng.choice(names)]))
        elif draft.locked.intersection((edit := random_edit(draft, rng)).legs):
            history.push("Unlock", draft.unlock(draft.locked))
        else:
            history.apply(edit)
        seen.append(state(history.draft))
        assert seen[-1] == state(Draft(check(draft.problem, history.draft.plan), history.draft.locked))
    assert [state(history.undo()) for _ in seen[1:]] == seen[-2::-1]
    assert history.undo_label is None
    assert [state(history.redo()) for _ in seen[1:]] == seen[1:]


def test_an_edit_and_its_undo_go_through_no_other_pairing_s_legs():
    history = History(Draft.of(DRAFT.problem, DRAFT.plan))
    vars(history.draft.by_name["P3"]).update(operates=None, rides=None, parts=None, duties=None)
    assert history.apply(edits.split(history.draft, "P1", 1)).report.duties == 5
    assert history.undo().report.cost == DRAFT.report.cost


def test_undo_brings_back_the_order_of_pairings_and_the_rules():
    history = History(DRAFT)
    history.push("Sort", Draft.of(DRAFT.problem, dataclasses.replace(DRAFT.plan, pairings=DRAFT.plan.pairings[::-1])))
    history.push("Forbid", history.draft.connect(OUT.id, BACK.id, False))
    assert history.draft.report.violations
    assert history.undo().report.violations == ()
    assert state(history.undo()) == state(DRAFT)


def test_every_offer_is_legal_and_costs_what_it_says():
    offers = 0
    for problem in [*map(case, range(len(RULES))), shuttles(2)]:
        draft = built(problem)
        options = [option for name in draft.report.uncovered for option in ways_to_cover(draft, name)]
        for name in draft.by_name:
            options += targets(draft, name, [0]).values()
            options += targets(draft, name, edits.duty_places(draft, name, 0)).values()
            options += tail_swaps(draft, name, len(draft.legs(name)) // 2).values()
        for option in options:
            after = draft.apply(option.edit).report
            assert [v for v in after.violations if v.measure.rule not in ("min_share", "max_share")] == []
            assert after.cost - draft.report.cost == pytest.approx(option.cost_change, abs=1e-6)
            assert set(after.uncovered) <= set(draft.report.uncovered)
        offers += len(options)
    assert offers > 50
