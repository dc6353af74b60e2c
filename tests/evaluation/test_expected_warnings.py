"""A preset explains the warnings that it is bound to draw, for as long as the explanation holds."""

import pytest

from kanbanlab.evaluation.cautions import review
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load, preset_names
from tests.support.commands import command, json_of


@pytest.mark.parametrize("name", preset_names())
def test_no_preset_draws_a_warning_and_each_explanation_is_needed(name):
    scenario = load(name)
    reviews = [review(result) for result in Referee(scenario).score_all([{}, scenario.best_known])]
    assert [text for one in reviews for text in one.warnings] == []
    for explanation in scenario.source.expected.values():
        assert any(explanation in note for one in reviews for note in one.notes)


def test_run_shows_a_note_and_no_advice():
    answer = command("run", "auto-supplier")
    assert not answer.err and "Note: demand (27.62 pallets a day) exceeds" in answer.out
    report = json_of("run", "auto-supplier")
    assert not report["warnings"] and "part of this preset" in report["notes"][0]


@pytest.mark.parametrize(
    ("name", "change", "warning"),
    [
        ("auto-supplier", {"paint.time": "+50%"}, "exceeds the capacity of paint"),
        ("auto-supplier", {"customer.quantity": 9}, "exceeds the capacity of weld"),
        ("gas-assembly", {"run.warmup": "0 s"}, "Raise run.warmup"),
    ],
)
def test_an_edited_preset_gets_the_ordinary_warning(name, change, warning):
    found = review(Referee(load(name, change)).score(load(name).best_known))
    assert warning in found.warnings[0] and not found.notes
