"""Makes an assignment from lessons, scenarios and seasons."""

import hashlib
import json
from collections.abc import Callable
from random import Random
from typing import Any

from kanbanlab.classroom.assignment import ASSIGNMENT_FORMAT, Assignment, Exercise, Variant, is_tuned
from kanbanlab.classroom.sealing import without_carried_answers
from kanbanlab.classroom.variants import drawn_changes
from kanbanlab.course.lesson import Lesson, build_lesson
from kanbanlab.course.season import Season
from kanbanlab.course.step_runs import runs_of
from kanbanlab.course.steps.activities import Operate
from kanbanlab.course.steps.questions import SimulatedChoice
from kanbanlab.errors import InputError, naming
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.referee import Referee, with_a_goal
from kanbanlab.evaluation.result import Result
from kanbanlab.game.exercises import fingerprint_of, scenario_of
from kanbanlab.game.lessons.exam import EXAM, TRIES, exam
from kanbanlab.game.seasons.rival_search import with_rivals
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.fields import fold_keys
from kanbanlab.scenario.validation import validate
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.contest.par import find_par

Referees = Callable[[Scenario], Referee]
# If so many drawn variants all miss the goal, it is too tight for variants.
_MOST_DRAWS = 12
# A design that misses the goal by less than this share would seem to a student to be cheated of its stars.
_BY_A_HAIR = 0.001


def draft_exercise(
    playable: Lesson | Scenario | Season, seed: int, referee: Referees, for_a_key: bool = False
) -> Exercise:
    """Make an exercise that needs no other file. `with_par` then finds its par on the class's seed."""
    optimizer = {}
    if isinstance(playable, Season):
        kind, document = "season", dict(with_rivals(playable, referee(playable.line).threads).document)
        rivals = fold_keys(document.pop("rivals"))
        par, optimizer = rivals["fixed"], rivals["adaptive"]
    elif isinstance(playable, Lesson):
        _check_predictions(playable.on_seed(seed), referee)
        if is_only_a_season(playable):
            raise InputError("its stars come from a season, which is marked only when it is assigned by itself")
        if for_a_key:
            playable = build_lesson(without_carried_answers(playable.document), playable.name)
        kind, document, par = "lesson", dict(playable.on_seed(seed).document), playable.solution
        if isinstance(document["scenario"], str):
            document["scenario"] = loading.load(document["scenario"]).document
    else:
        scenario = with_a_goal(loading.with_runs(playable, seed, None), threads=referee(playable).threads)
        kind, document, par = "scenario", scenario.document, scenario.best_known or {}
    fields = {"name": playable.name, "kind": kind, "par": par, "optimizer": optimizer, "document": document}
    return validate(Exercise, fields)


def is_only_a_season(lesson: Lesson) -> bool:
    return not lesson.tunes and lesson.has(Operate)


def draft_exam(seed: int, tries: int | None, referee: Referees, variant: int = 0) -> Exercise:
    """Make the final exam an exercise. Each variant is on a line of its own."""
    drawn = exam(f"{seed} {variant}", referee, tries or TRIES)
    lesson = build_lesson(drawn.document | {"title": "Final exam"}, EXAM)
    return draft_exercise(lesson, seed, referee).model_copy(update={"tries": tries or TRIES})


def _check_predictions(lesson: Lesson, referee: Referees) -> None:
    """Refuse answers that the runs do not give. The game goes by the runs, and marking by the file."""
    for number, step in lesson.questions.items():
        if isinstance(step, SimulatedChoice) and step.settle(runs_of(lesson, step, referee)).answer != step.answer:
            raise InputError(f"step {number} marks an answer that the simulation does not give: run kanbanlab check")


def draft_assignment(title: str, exercises: list[Exercise], **rules: object) -> Assignment:
    """Put exercises and rules together as an assignment that has no id yet."""
    head = {"format": ASSIGNMENT_FORMAT, "kind": "assignment", "id": "draft", "title": title}
    return validate(Assignment, head | rules | {"exercises": [one.model_dump() for one in exercises]})


def task_id(assignment: Assignment, variants: int) -> str:
    """Return a hash of what students have to do. It leaves out words, par, and the answers that a key holds."""
    asked: list[object] = [assignment.seed, assignment.tries, assignment.lock_optimizer, assignment.kind, variants]
    for exercise in assignment.exercises:
        asked += [exercise.tries] if exercise.tries else []
        hidden = assignment.kind == "key"
        exercise = exercise.sealed() if hidden else exercise
        if exercise.kind != "season":
            exercise = exercise.model_copy(update={"par": {}})
        playable = exercise.playable(assignment.seed, hidden)
        if isinstance(playable, Season):
            rules = playable.rules.model_dump(include={"period", "stars", "prices", "lever"})
            news = [(one.at, one.shift, ascii(one.event)) for one in playable.rules.news]
            asked.append([exercise.name, fingerprint_of(playable.line), rules, news])
        else:
            asked.append([exercise.name, fingerprint_of(playable)])
    return hashlib.sha256(json.dumps(asked, sort_keys=True, default=str).encode()).hexdigest()[:12]


def completed(
    draft: Assignment,
    variants: int,
    referee: Referees,
    on_progress: Callable[[float, str], None],
    has_the_exam: bool = False,
) -> Assignment:
    """Find par for each exercise, and draw the variants. This is the slow part of making an assignment."""
    exercises, versions = [], []
    for done, exercise in enumerate(draft.exercises):
        tries, own = draft.tries_in(exercise.name), []
        with naming(exercise.name):
            on_progress(done / len(draft.exercises), exercise.name)
            exercises.append(exercise := with_par(exercise, draft.seed, tries, referee))
            for number in range(1, variants + 1):
                on_progress((done + number / (variants + 1)) / len(draft.exercises), exercise.name)
                if has_the_exam and exercise.name == EXAM:
                    drawn = with_par(draft_exam(draft.seed, tries, referee, number), draft.seed, tries, referee)
                    own.append(drawn.model_dump(include=set(Variant.model_fields)))
                else:
                    own.append(variant_of(exercise, number, draft.seed, tries, referee).model_dump())
        versions.append(own)
    return draft.changed(exercises=[one.model_dump() for one in exercises], variants=list(zip(*versions, strict=True)))


def with_par(exercise: Exercise, seed: int, tries: int | None, referee: Referees) -> Exercise:
    """Find par afresh, since on the class's seed the usual solution may miss the goal or be beaten."""
    playable = exercise.playable(seed)
    if isinstance(playable, Season) or not is_tuned(playable):
        return exercise
    par, found = _par_and_optimizer(referee(scenario_of(playable)), tries)
    if not par.feasible:
        raise InputError(f"no design was found that meets its goal. {figures.miss_text(par)}")
    return exercise.model_copy(update={"par": par.design, "optimizer": found.design})


def variant_of(exercise: Exercise, number: int, seed: int, tries: int | None, referee: Referees) -> Variant:
    """Draw one student's changes until the goal can be met. What has nothing to tune is the same for everyone."""
    playable = exercise.playable(seed)
    if isinstance(playable, Season) or not is_tuned(playable):
        return Variant(changes={}, par=exercise.par, optimizer=exercise.optimizer)
    rng = Random(f"{seed} {exercise.name} {number}")
    usable = []
    for _ in range(_MOST_DRAWS):
        changes = drawn_changes(scenario_of(playable), rng)
        changed = exercise.model_copy(update={"changes": changes}).playable(seed)
        assert not isinstance(changed, Season)
        par, found = _par_and_optimizer(judge := referee(scenario_of(changed)), tries)
        if par.feasible:
            variant = Variant(changes=changes, par=par.design, optimizer=found.design)
            if (nearest := _nearest_miss(judge, par)) >= _BY_A_HAIR:
                return variant
            usable.append((nearest, variant))
    if not usable:
        raise InputError(f"the goal could be met on none of {_MOST_DRAWS} variants of it. Give it an easier goal.")
    return max(usable, key=lambda one: one[0])[1]


def _nearest_miss(judge: Referee, par: Result) -> float:
    """Return the least share by which a design one step from par misses the goal, though it would beat par."""
    knobs = judge.scenario.knobs
    steps = [(name, par.design[name] + way * knobs[name].step) for name in judge.scenario.free_knobs for way in (-1, 1)]
    near = judge.score_all([par.design | {name: to} for name, to in steps if to in knobs[name].values], brief=True)
    misses = (one.rank.shortfall for one in near if one.misses and one.rank.objective < par.rank.objective)
    return min(misses, default=1.0)


def _par_and_optimizer(judge: Referee, tries: int | None) -> tuple[Result, Result]:
    """Return the best design known, and the one that the optimizer finds with as many tries as a student has."""
    found = Lineup(judge, ["auto"], seed=1, most_tries=tries).run()[0].winner
    known: list[dict[str, Any]] = [judge.scenario.best_known or {}, {}]
    return min([*judge.score_all(known), found, find_par(judge)], key=lambda result: result.rank), found
