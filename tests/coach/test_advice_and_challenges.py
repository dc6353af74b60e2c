"""The coach's advice against brute force, and the challenges."""

import pytest

from kanbanlab.coach.advice import advise
from kanbanlab.coach.diagnosis import diagnosis
from kanbanlab.coach.remarks import remarks
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.challenge import challenge, draft
from kanbanlab.scenario.loading import load, vary, with_runs
from tests.support.commands import json_of
from tests.support.lines import generated_line, line_of
from tests.support.player import in_event_loop, playing


def brute_force(line, advice, replications):
    """Edits the file for each loop in turn, and runs it on other luck than the coach had."""
    fresh = with_runs(line, line.seed + 1, replications)
    fields = {loop.name: loop.field for loop in line.loops} | {"the whole line": "control.cards"}
    base = Referee(fresh).score()
    runs = {e.loop: Referee(vary(fresh, {fields[e.loop]: e.cards + 1})).score() for e in advice.effects}
    return {name: paired_difference(base, run, advice.metric) for name, run in runs.items()}


def agrees(advice, gains):
    """No loop beats the one named by more than the two intervals."""
    named = gains[advice.best.loop]
    best = min(gains.values(), key=lambda gain: advice.sign * gain.mean)
    return advice.sign * (named.mean - best.mean) <= advice.best.more.half_width + best.half_width + 1e-9


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("sunroof", {}),
        ("sunroof-demand", {}),
        ("auto-supplier", {"run.replications": 20}),
        ("gas-assembly", {"knobs.cards4.start": 2, "knobs.size4.start": 5}),
    ],
)
def test_brute_force_agrees_on_the_presets(name, changes):
    line = load(name, changes)
    advice = advise(Referee(line).score())
    assert agrees(advice, brute_force(line, advice, 2 * line.replications))


def test_brute_force_agrees_on_generated_lines():
    verdicts = []
    for seed in range(100):
        line = with_runs(generated_line(seed), None, 30)
        result = Referee(line).score()
        if not result.jam and (advice := advise(result)) and advice.best:
            verdicts.append(agrees(advice, brute_force(line, advice, 100)))
    assert len(verdicts) >= 25 and all(verdicts)


def test_the_advice_is_the_exact_gain_of_a_finite_queue():
    # Two equal exponential stations with room for N parts after the first make N / (N + 1) of their rate.
    time = {"dist": "exponential", "mean": "1 min"}
    stations = [{"name": "a", "time": time, "cards": 2}, {"name": "b", "time": time, "cards": 5}]
    line = line_of(*stations, length="500 h", replications=20)
    advice = advise(Referee(line).score())
    assert advice.best.loop == "a"
    # The card goes back as its part starts at b, so the queue holds one more than the cards.
    assert advice.best.more.mean == pytest.approx(60 * (4 / 5 - 3 / 4), rel=0.05)


def test_where_no_card_helps_the_coach_finds_a_better_size():
    referee = Referee(load("gas-assembly", {"run.replications": 20}))
    # Every loop has the fewest bins that keep it fed, and one kind of bin is far too large.
    result = referee.score(load("gas-assembly").best_known | {"cards8": 2, "size8": 50})
    advice = advise(result)
    assert advice.resizing.changes == {"size8": 45}
    # Two bins of five pieces fewer, at 0.08 a piece. They never ran empty.
    assert advice.resizing.effect.mean == pytest.approx(-0.8, abs=0.15)
    assert any(one.startswith("Another size does better: c8 size 45 (cost -0.") for one in remarks(result, advice))
    assert advise(referee.score()).resizing is None


def test_the_diagnosis_names_the_wait_and_the_idle_stock():
    said = diagnosis(Referee(load("sunroof")).score())
    assert "Assembly, the busiest, waited for a free card" in said and "Most stock sat" in said
    assert json_of("run", "sunroof", "--coach")["coach"]["best_loop"] == "assembly"


@pytest.mark.parametrize("word", ["42", "Ünï [b]"])
def test_a_challenge_is_solvable_and_not_yet_solved(word):
    line = challenge(word)
    start, par = Referee(line).score_all([{}, line.best_known])
    assert par.feasible and par.objective < 0.75 * start.objective


@in_event_loop
async def test_friends_who_type_one_word_get_one_line():
    async with playing() as player:
        await player.press("up", "enter", *"TuLip", "enter")
        assert player.page.tuning.scenario.document["station"] == draft("tulip")["station"]
        await player.press("enter", "a", "a")
        assert "One fewer is missed least" in player.text
