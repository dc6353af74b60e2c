"""A class's marks: on the screen, as JSON and for a gradebook."""

import html
import textwrap
from collections import Counter
from datetime import datetime
from itertools import cycle
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from kanbanlab.classroom.assignment import Assignment
from kanbanlab.classroom.collecting import StudentWork, identical, sharing_a_variant
from kanbanlab.classroom.grading import Grades, Mark, Standing, season_summary
from kanbanlab.classroom.lateness import lateness
from kanbanlab.classroom.roster import Roster, RosterMark
from kanbanlab.course.narration import narrate
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.rows import tabulated
from kanbanlab.plotting import XY, Plot, Series
from kanbanlab.reports import charts
from kanbanlab.reports.tables import table
from kanbanlab.scenario.knobs import design_text
from kanbanlab.scenario.metrics import METRICS

_MOST_QUESTIONS = 5


def board(assignment: Assignment, grades: Grades, with_names: bool = True) -> list[RenderableType]:
    rows = [
        (
            str(place),
            standing.student if with_names else standing.handed.sender.alias,
            *(str(standing.points_in(name)) if _has_work(standing, name) else "-" for name in standing.marks),
            f"{standing.points} of {grades.points_possible}",
        )
        for place, standing in grades.standings
    ]
    numbers = [str(number) for number in range(1, len(assignment.exercises) + 1)]
    marked = sum(standing.handed.status == "marked" for _, standing in grades.standings)
    return [
        Text(f"{assignment.title}: {marked} marked. Points by exercise:", "bold"),
        "",
        table(("", "Student", *numbers, "Points"), rows, left=2),
        "",
    ]


def _has_work(standing: Standing, exercise: str) -> bool:
    work = standing.handed.work_on(exercise)
    return work.design is not None or work.decisions is not None or bool(work.answers)


def remarks(handed: list[StudentWork], due: datetime | None) -> list[str]:
    """Return remarks on a student's work, for the teacher alone."""

    def named(group: list[StudentWork]) -> str:
        return "; ".join(f"{one.name} ({one.sender.id})" if one.sender.site else one.name for one in group)

    said = [f"{named([one])}: {words}" for one in handed if (words := _about(one, due))]
    said += [f"Variant {group[0].variant} was handed in by: {named(group)}." for group in sharing_a_variant(handed)]
    if groups := identical(handed):
        said += [f"{len(group)} students handed in identical work: {named(group)}." for group in groups]
        said.append("Identical work can come from working in pairs, or by chance when there are few tries.")
    return said


def _about(one: StudentWork, due: datetime | None) -> str:
    if one.status == "marked":
        return f"The work was {late}." if (late := lateness(one, due)) else ""
    if one.is_doubtful:
        return "No work was found, but some that fits no one row may be theirs. The mark is left blank."
    return f"The file was refused ({one.refusal.rstrip('.')})." if one.refusal else "Nothing was handed in."


def marks_table(grades: Grades, due: datetime | None, roster: Roster | None) -> tuple[list[str], list[list[object]]]:
    """Return the table of marks: the roster filled in, if there is one, and otherwise our own."""
    if not roster:
        return _gradebook(grades, due)
    entries = {one.handed.sender.key: _entry(grades, one, due) for _, one in grades.standings}
    return roster.filled(entries, grades.points_possible)


def _entry(grades: Grades, standing: Standing, due: datetime | None) -> RosterMark:
    earned = [f"{standing.stars} of {grades.stars_possible} stars"] if grades.stars_possible else []
    earned += [f"{standing.right} of {grades.questions} answers right"] if grades.questions else []
    said = f"{', and '.join(earned)}. " if standing.handed.submission and earned else ""
    # Moodle shows a comment as HTML, and a refusal may quote the student's file.
    comment = html.escape(said + _about(standing.handed, due), quote=False).strip()
    return RosterMark(standing.points if standing.handed.submission else None, comment, standing.handed.is_doubtful)


def report(assignment: Assignment, grades: Grades, due: datetime | None = None) -> list[RenderableType]:
    parts = board(assignment, grades)
    notes = [
        Text(f"{standing.student}, {name}: {mark.note}")
        for _, standing in grades.standings
        for name, mark in standing.marks.items()
        if mark.note and mark.note not in ("no design", "no finished play")
    ]
    notes += map(Text, remarks([standing.handed for _, standing in grades.standings], due))
    parts += [*notes, ""] if notes else []
    for number, name in enumerate(assignment.playables, 1):
        parts += [Text(f"{number}. {name}", "bold"), *_exercise(grades, name, bool(assignment.variants)), ""]
    if grades.missed:
        parts.append(Text("Most often missed", "bold"))
    for missed in grades.missed[:_MOST_QUESTIONS]:
        step, question = missed.step, " ".join(narrate(missed.step.text, None).replace("*", "").split())
        heading = f"{missed.wrong} of {missed.answered} ({missed.exercise}, step {missed.number}): {question}"
        answers = f"  Right: {step.answer_text(step.answer)}\n  Chosen: {step.answer_text(missed.commonest_wrong)}\n"
        parts.append(Text(f"{textwrap.fill(heading, charts.width())}\n{answers}"))
    return parts


def _exercise(grades: Grades, name: str, has_variants: bool) -> list[RenderableType]:
    if name in grades.rivals:
        return [Text(season_summary(grades, name))]
    if not (rival := grades.optimizer.get(name)):
        return ["It is marked by its answers alone."]
    results = [result for _, s in grades.standings if (result := s.marks[name].result) and not result.jam]
    if not results:
        return ["Nobody handed in a design that runs."]
    met = [result for result in results if result.feasible]
    beat = sum(standing.marks[name].beat_optimizer for _, standing in grades.standings)
    if has_variants:
        return [Text(f"{len(met)} of {len(results)} met the goal, and {beat} beat the optimizer on their own line.")]
    summary = f"{len(met)} of {len(results)} met the goal, and {beat} beat the optimizer ({figures.score_text(rival)})."
    return [Text(summary), charts.chart(_class_plot(sorted(results, key=lambda result: result.rank), rival))]


def _class_plot(results: list[Result], rival: Result) -> Plot:
    """Plot the trade-off where there is one, and else the score by its place in the class."""
    scenario, goal = rival.scenario, rival.goal
    trade = goal.tradeoff[0] if goal.tradeoff and not METRICS[goal.tradeoff[0]].exact else None

    def value(result: Result, metric: str) -> float:
        return result.metrics[metric].mean * figures.axis_factor(metric)

    def place(result: Result, number: int) -> XY:
        own = value(result, goal.objective)
        return (own, value(result, trade)) if trade else (number, own)

    points = Counter((place(result, number), result.feasible) for number, result in enumerate(results, 1))
    series = [
        Series([point for (point, met), count in points.items() if count == 1 and not met], "red", "x", "missed"),
        Series([point for (point, met), count in points.items() if count == 1 and met], "cyan", "•", "met"),
        Series([place(rival, 0)], "magenta", "O", "optimizer"),
    ]
    # Students with one design share a spot, which then shows how many they are.
    for ((point, met), count), letter in zip(
        [one for one in points.most_common() if one[1] > 1], cycle("ABCDEFGH"), strict=False
    ):
        # One label is enough to explain the digits.
        is_explained = count <= 9 and series[-1].marker.isdigit()
        label = "" if is_explained else f"{count} students"
        series.append(Series([point], "cyan" if met else "red", letter if count > 9 else str(count), label))
    objective = figures.axis_name(scenario, goal.objective)
    levels = [
        (need.bound * figures.axis_factor(need.metric), "green", "goal")
        for need in goal.require
        if need.metric == trade
    ]
    title = f"{figures.axis_name(scenario, trade)} by {objective}" if trade else f"{objective} by place"
    return Plot(figures.sentence(title)[:-1], series, levels=levels, whole_x=not trade or goal.objective == "cards")


def _facts(mark: Mark) -> dict[str, Any]:
    result = mark.result
    return {
        "stars": mark.stars,
        "score": result.objective if result else None if mark.cash is None else mark.cash / 100,
        "goal_met": result.feasible if result else bool(mark.stars),
        "design": result.design if result else None,
        "tries": mark.tries,
        "answers_right": mark.right,
        "note": mark.note,
    }


def _circumstances(one: StudentWork, due: datetime | None, group: int | None) -> dict[str, Any]:
    return {
        "id": one.sender.id if one.sender.site else None,
        "alias": one.sender.alias,
        "typed_name": one.submission.student if one.submission else None,
        "status": one.status,
        "variant": one.variant or None,
        "handed_in": one.when.isoformat() if one.when else None,
        "late": bool(lateness(one, due)),
        "lateness": lateness(one, due),
        "identical_group": group,
    }


def _students(grades: Grades, due: datetime | None) -> list[dict[str, Any]]:
    groups = identical([standing.handed for _, standing in grades.standings])
    group_of = {one.sender.key: number for number, group in enumerate(groups, 1) for one in group}
    return [
        {
            "student": standing.student,
            "place": place,
            "stars": standing.stars,
            "stars_possible": grades.stars_possible,
            "answers_right": standing.right,
            "questions": grades.questions,
            "file": standing.handed.file,
            "exercises": {name: _facts(mark) for name, mark in standing.marks.items()},
            "points": standing.points,
            "points_possible": grades.points_possible,
            **_circumstances(standing.handed, due, group_of.get(standing.handed.sender.key)),
        }
        for place, standing in grades.standings
    ]


def _gradebook(grades: Grades, due: datetime | None) -> tuple[list[str], list[list[object]]]:
    rows = []
    for student in _students(grades, due):
        row = {}
        for key, value in student.items():
            if key != "exercises":
                row[key] = value
                continue
            for name, facts in value.items():
                row |= {f"{name} {fact}": design_text(v) if isinstance(v, dict) else v for fact, v in facts.items()}
        rows.append(row)
    return tabulated(rows)


def to_json(grades: Grades, due: datetime | None) -> dict[str, Any]:
    exercises = {
        name: {"par": par.objective, "optimizer": grades.optimizer[name].objective} for name, par in grades.par.items()
    }
    exercises |= {name: {"par": cash[0] / 100, "optimizer": cash[1] / 100} for name, cash in grades.rivals.items()}
    missed = [
        {"exercise": m.exercise, "step": m.number, "wrong": m.wrong, "answered": m.answered} for m in grades.missed
    ]
    return {"students": _students(grades, due), "exercises": exercises, "missed": missed}
