"""Each kind of step reads its own keys, and settles its own answer."""

from types import SimpleNamespace

import pytest

from kanbanlab.course.lesson import build_lesson
from kanbanlab.errors import InputError
from kanbanlab.evaluation.intervals import Estimate


def step_of(**keys):
    return build_lesson({"format": 2, "title": "T", "scenario": "sunroof", "step": [{"text": "x"} | keys]}, "t").steps[
        0
    ]


def test_a_prediction_with_a_second_run_goes_by_their_ratio():
    options = [{"text": "Less", "below": 1}, {"text": "Up to twice", "below": 2}, "More"]
    step = step_of(kind="predict", metric="wip", versus={}, options=options, answer=2)
    runs = {name: SimpleNamespace(metrics={"wip": Estimate(wip, 0)}) for name, wip in (("run", 6), ("versus", 4))}
    assert step.settle(runs) == (2, 1.5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"kind": "story", "cards": 2}, 'step 1: "cards" belongs to a step of kind hand'),
        ({"kind": "hand", "cards": 2}, 'step 1: needs the key "visits"'),
        ({"kind": "quiz", "options": ["a", {"txet": "b"}]}, 'step 1, options 2: .*Did you mean "text"'),
        ({"kind": "quizz"}, 'Did you mean "quiz"'),
        ({}, 'needs the key "kind"'),
    ],
)
def test_a_wrong_key_is_named_with_its_place(keys, message):
    with pytest.raises(InputError, match=message):
        step_of(**keys)


def test_empty_options_and_answers_still_open_in_any_kind_of_step():
    assert step_of(kind="Story", options=[], answer=0) == step_of(kind="story")
