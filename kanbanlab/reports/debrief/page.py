"""One HTML file that needs nothing else: the class's results, then a page of feedback for each student."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from kanbanlab.classroom.assignment import Assignment
from kanbanlab.classroom.grading import Grades, Mark, MissedQuestion, Standing, gap_from, season_summary
from kanbanlab.course.lesson import Lesson
from kanbanlab.course.narration import narrate
from kanbanlab.course.record import Decision
from kanbanlab.course.season import Season
from kanbanlab.course.step_runs import runs_of
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.file_kinds import DEBRIEF_START
from kanbanlab.game.exercises import questions_of, scenario_of
from kanbanlab.game.seasons.money import money
from kanbanlab.game.seasons.rivals import rivals_on
from kanbanlab.game.stars import star_text
from kanbanlab.reports.debrief import pictures, seasons
from kanbanlab.reports.html import PAGE_STYLE, Markup, document, table, tag
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import design_text
from kanbanlab.sentences import listed

_RELOADING = Markup('<meta http-equiv="refresh" content="5">')


def debrief_page(
    assignment: Assignment,
    grades: Grades,
    referee: Callable[[Scenario], Referee],
    with_names: bool = False,
    live: bool = False,
) -> str:
    """Return the class's debrief as HTML.

    A live page is the board alone, since the class is still at work on the questions and designs.
    """
    page = _Page(assignment, grades, referee, with_names)
    parts = [tag("title", assignment.title), tag("h1", assignment.title), page.board()]
    if not live:
        parts += [*map(page.exercise, assignment.playables), *page.questions(), *map(page.feedback, page.marked)]
    return document(DEBRIEF_START, PAGE_STYLE, [_RELOADING, *parts] if live else parts)


class _Page:
    def __init__(
        self, assignment: Assignment, grades: Grades, referee: Callable[[Scenario], Referee], with_names: bool
    ) -> None:
        self._assignment, self._grades, self._referee, self._with_names = assignment, grades, referee, with_names
        self.marked = [standing for _, standing in grades.standings if standing.handed.submission]
        self._told: dict[tuple[str, int, str], tuple[str, str]] = {}
        self._versions = {n: assignment.of_variant(n) for n in {one.handed.variant for one in self.marked}}

    def board(self) -> Markup:
        grades = self._grades
        rows: list[list[object]] = [
            [place, self._name(one), *map(one.points_in, one.marks), self._points(one)]
            for place, one in grades.standings
            if one.handed.submission
        ]
        headings = ["Place", "Student", *(one.title for one in self._assignment.playables.values()), "Points"]
        said = f"{len(rows)} handed in. An exercise's points are shared equally among its stars and its questions."
        return tag("div", tag("p", said), table(headings, rows), id="board")

    def exercise(self, name: str) -> Markup:
        playable, marks = self._assignment.playables[name], [one.marks[name] for one in self.marked]
        heading = tag("h2", playable.title)
        if isinstance(playable, Season):
            summary = tag("p", season_summary(self._grades, name))
            fixed, _ = rivals_on(playable, playable.rules.seed)
            fixed.advance_to(playable.length)
            return tag("section", heading, summary, *seasons.debrief(playable, self._plays(name), fixed.cash_curve))
        if name not in self._grades.par:
            return tag("section", heading, tag("p", "This lesson is marked by its answers alone."))
        if not (bests := [mark.result for mark in marks if mark.result]):
            return tag("section", heading, tag("p", "Nobody handed in a design."))
        tried, gaps = [], []
        for one in self.marked:
            judge, par = self._judge_and_par(one, name)
            if own := pictures.tries_of(judge, one.handed.work_on(name), self._assignment.tries_in(name)):
                tried += own
                gaps.append([gap_from(par, result) for result in own])
        met, beat = sum(best.feasible for best in bests), sum(mark.beat_optimizer for mark in marks)
        said = f"{met} of {len(bests)} met the goal, and {beat} beat the optimizer. "
        if self._assignment.variants:
            said += "Each student had a different line, with its own par."
            charts = [pictures.by_place([mark.gap for mark in marks if mark.result])]
        else:
            par = self._grades.par[name]
            said += f"Par is {_design(par)}"
            charts = [pictures.against_the_front(self._referee(scenario_of(playable)), par, bests, tried)]
        charts += [pictures.convergence(gaps)] if gaps else []
        return tag("section", heading, tag("p", said), tag("div", *charts, class_="charts"))

    def questions(self) -> list[Markup]:
        missed = self._grades.missed
        return [tag("h2", "Questions missed"), *map(self._missed, missed)] if missed else []

    def feedback(self, one: Standing) -> Markup:
        parts = [tag("h2", f"Feedback for {self._name(one)}"), tag("p", f"Points: {self._points(one)}.")]
        for name, playable in self._versions[one.handed.variant].playables.items():
            mark = one.marks[name]
            stars = star_text(mark.stars) if one.worths[name].stars else ""
            parts += [tag("h3", f"{playable.title} {stars}"), tag("p", self._outcome(one, name, mark))]
            for number, step in {} if isinstance(playable, Season) else questions_of(playable).items():
                if (chosen := one.handed.work_on(name).answers.get(number, -1)) != step.answer:
                    given = step.answer_text(chosen) if step.allows(chosen) else "no answer"
                    parts += self._question(name, number, f"Your answer: {given}", one.handed.variant)
        return tag("div", *parts, class_="feedback")

    def _plays(self, season: str) -> list[seasons.Played]:
        """Return each different play once, so that a team is one row."""
        players: dict[tuple[Decision, ...], list[Standing]] = defaultdict(list)
        for one in self.marked:
            if one.marks[season].cash_curve:
                players[tuple(one.handed.work_on(season).decisions or ())].append(one)
        return [
            seasons.Played(number, listed(map(self._name, team)), team[0].marks[season].cash_curve, decisions)
            for number, (decisions, team) in enumerate(players.items(), 1)
        ]

    def _outcome(self, one: Standing, name: str, mark: Mark) -> str:
        if name in self._grades.rivals and mark.cash is not None:
            fixed, _ = self._grades.rivals[name]
            return f"You ended with {money(mark.cash)}, and the best fixed design with {money(fixed)}."
        if not mark.result:
            return f"Nothing could be marked: {mark.note}." if mark.note else f"Right answers: {mark.right}."
        verdict = "It meets the goal." if mark.result.feasible else figures.miss_text(mark.result)
        par = _design(self._judge_and_par(one, name)[1])
        note = f" Note: {mark.note}." if mark.note else ""
        return f"Your design is {_design(mark.result)} {verdict} Par is {par} Designs tried: {mark.tries}.{note}"

    def _missed(self, missed: MissedQuestion) -> Markup:
        chosen = f"The wrong answer chosen most: {missed.step.answer_text(missed.commonest_wrong)}"
        heading = tag("h3", f"{missed.wrong} of {missed.answered} missed step {missed.number} of {missed.exercise}")
        return tag("section", heading, *self._question(missed.exercise, missed.number, chosen))

    def _question(self, exercise: str, number: int, chosen: str, variant: int = 0) -> Iterator[Markup]:
        lesson = self._versions.get(variant, self._assignment).playables[exercise]
        assert isinstance(lesson, Lesson)
        step = lesson.questions[number]
        # Not the marking referee, which keeps no figures of single stations or loops.
        if (key := (exercise, number, step.text + step.why)) not in self._told:
            runs = runs_of(lesson, step)
            self._told[key] = narrate(step.text, runs), narrate(step.why, runs)
        question, why = self._told[key]
        yield tag("p", question.replace("*", ""))
        right = tag("b", f"The right answer: {step.answer_text(step.answer)}")
        yield tag("ul", tag("li", chosen), tag("li", right), *([tag("li", why.replace("*", ""))] if why else []))

    def _judge_and_par(self, one: Standing, name: str) -> tuple[Referee, Result]:
        playable = self._versions[one.handed.variant].playables[name]
        assert not isinstance(playable, Season)
        judge = self._referee(scenario_of(playable))
        return judge, judge.score(judge.scenario.best_known)

    def _name(self, one: Standing) -> str:
        return one.student if self._with_names else one.handed.sender.alias

    def _points(self, one: Standing) -> str:
        return f"{one.points} of {self._grades.points_possible}"


def _design(result: Result) -> str:
    turned = {name: result.design[name] for name in result.scenario.free_knobs}
    return f"{design_text(turned)}, with {figures.score_text(result)}."
