"""Marks submissions by simulating their designs. No figure in a submission is believed."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.classroom.assignment import Assignment, Exercise, is_tuned
from kanbanlab.classroom.collecting import StudentWork
from kanbanlab.classroom.submission import Work
from kanbanlab.course.lesson import GAPS
from kanbanlab.course.season import Season
from kanbanlab.course.steps.questions import Question
from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.game.exercises import gaps_of, questions_of, scenario_of
from kanbanlab.game.seasons.managed import replay
from kanbanlab.game.seasons.money import money, stars_for
from kanbanlab.game.seasons.rivals import cash_of_rivals
from kanbanlab.game.stars import stars, stars_for_answers
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design

# Designs are scored so many at a time, between reports of progress.
_BATCH = 32


class Mark(NamedTuple):
    """One student's mark for one exercise."""

    result: Result | None = None
    stars: int = 0
    # How far from par, as a share of it. 1 for a design that misses the goal, or for none.
    gap: float = 1.0
    # How many of its questions were answered rightly.
    right: int = 0
    tries: int = 0
    # For the teacher.
    note: str = ""
    # In a season, in cents.
    cash: int | None = None
    # In a season: the cash at the start, and at the end of each period.
    cash_curve: tuple[int, ...] = ()
    # The design did better than the optimizer's on the same line.
    beat_optimizer: bool = False


class Worth(NamedTuple):
    """What can be earned in an exercise. Each star and each answer has an equal share of its points."""

    stars: int
    answers: int
    points: int

    def of(self, mark: Mark) -> float:
        return self.points * (mark.stars + mark.right) / (self.stars + self.answers or 1)


def worth_of(assignment: Assignment, exercise: Exercise) -> Worth:
    playable = assignment.playables[exercise.name]
    stars = len(GAPS) * assignment.gives_stars_in(exercise.name)
    answers = 0 if isinstance(playable, Season) else len(questions_of(playable))
    return Worth(stars, answers, stars + answers if exercise.weight is None else exercise.weight)


@dataclass(frozen=True)
class Standing:
    handed: StudentWork
    worths: dict[str, Worth]
    marks: dict[str, Mark] = field(default_factory=dict)

    @property
    def student(self) -> str:
        return self.handed.name

    def points_in(self, *exercises: str) -> float:
        """Return the points, to two decimals. Whole points stay whole numbers in JSON and CSV."""
        points = round(add_up(self.worths[name].of(self.marks[name]) for name in exercises), 2)
        return int(points) if points == int(points) else points

    @property
    def points(self) -> float:
        return self.points_in(*self.marks)

    @property
    def stars(self) -> int:
        return sum(mark.stars for mark in self.marks.values())

    @property
    def right(self) -> int:
        return sum(mark.right for mark in self.marks.values())

    @property
    def order(self) -> tuple[float, float]:
        """A key that sorts the best first: by points, and then by nearness to par."""
        return -self.points, round(add_up(mark.gap for mark in self.marks.values()), 9)


class MissedQuestion(NamedTuple):
    exercise: str
    number: int
    step: Question
    wrong: int
    answered: int
    # The wrong option that was chosen most.
    commonest_wrong: int


@dataclass(frozen=True)
class Grades:
    # Best first, each with its place. Equals share one.
    standings: list[tuple[int, Standing]]
    par: dict[str, Result]
    optimizer: dict[str, Result]
    missed: list[MissedQuestion]
    # For each season, the cash of the best fixed design and of adaptive kanban.
    rivals: dict[str, tuple[int, int]]
    worths: dict[str, Worth]

    @property
    def questions(self) -> int:
        return sum(worth.answers for worth in self.worths.values())

    @property
    def stars_possible(self) -> int:
        return sum(worth.stars for worth in self.worths.values())

    @property
    def points_possible(self) -> int:
        return sum(worth.points for worth in self.worths.values())


def grade(
    assignment: Assignment,
    handed: list[StudentWork],
    referee: Callable[[Scenario], Referee] = Referee,
    on_progress: Callable[[float, str], None] = lambda share, words: None,
) -> Grades:
    """Mark every student on every exercise, and rank the class."""
    worths = {exercise.name: worth_of(assignment, exercise) for exercise in assignment.exercises}
    standings = [Standing(one, worths) for one in handed]
    par, optimizer, rivals, missed = {}, {}, {}, []
    variants = {number: assignment.of_variant(number) for number in sorted({one.variant for one in handed})}

    def report(exercises_done: int, name: str, share: float) -> None:
        on_progress((exercises_done + share) / len(assignment.exercises), name)

    for at, exercise in enumerate(assignment.exercises):
        name, playable = exercise.name, assignment.playables[exercise.name]
        if isinstance(playable, Season):
            rivals[name] = cash_of_rivals(playable, assignment.seed)
            fixed_rivals_cash, _ = rivals[name]
            for done, standing in enumerate(standings):
                report(at, name, done / len(standings))
                work = standing.handed.work_on(name)
                standing.marks[name] = _season_mark(playable, work, fixed_rivals_cash, assignment.tries_in(name))
            continue
        questions = questions_of(playable)
        if is_tuned(playable):
            par[name], optimizer[name] = referee(scenario_of(playable)).score_all([exercise.par, exercise.optimizer])
            for number, variant in variants.items():
                students = [standing for standing in standings if standing.handed.variant == number]
                _mark_designs(variant, at, students, referee, partial(report, at, name))
        else:
            for standing in standings:
                standing.marks[name] = _answers_mark(standing.handed, name, questions, bool(worths[name].stars))
        works = [one.work_on(name) for one in handed]
        # In an exam, no two students have the same questions.
        if not any(variant[at].document for variant in assignment.variants):
            missed += [_missed(name, number, step, works) for number, step in questions.items()]
    most_missed = sorted((question for question in missed if question.wrong), key=lambda question: -question.wrong)
    return Grades(_placed(standings), par, optimizer, most_missed, rivals, worths)


def _placed(standings: list[Standing]) -> list[tuple[int, Standing]]:
    """Sort the class, the best first, and give each student a place. Equals share one."""
    ranked = sorted(standings, key=lambda standing: (standing.order, standing.student.casefold()))
    orders = [standing.order for standing in ranked]
    return [(1 + orders.index(standing.order), standing) for standing in ranked]


def _answers_mark(student: StudentWork, exercise: str, questions: dict[int, Question], with_stars: bool) -> Mark:
    """Mark a lesson that has only questions."""
    right = _right(student.work_on(exercise), questions)
    earned = stars_for_answers(right, len(questions)) if student.submission and with_stars else 0
    return Mark(stars=earned, gap=0.0, right=right)


def _mark_designs(
    assignment: Assignment,
    at: int,
    standings: list[Standing],
    referee: Callable[[Scenario], Referee],
    on_progress: Callable[[float], None],
) -> None:
    """Mark the exercise with the number `at`, for the students who share one variant of the assignment."""
    exercise = assignment.exercises[at]
    playable = assignment.playables[exercise.name]
    assert not isinstance(playable, Season)
    judge = referee(scenario_of(playable))
    works = [standing.handed.work_on(exercise.name) for standing in standings]
    counted = [_designs_that_count(judge, work, assignment.tries_in(exercise.name)) for work in works]
    par, optimizer = judge.score_all([exercise.par, exercise.optimizer])
    bests = _best_of_each(judge, [designs for designs, _ in counted], on_progress)
    for standing, work, best, (_, note) in zip(standings, works, bests, counted, strict=True):
        standing.marks[exercise.name] = Mark(
            result=best,
            stars=stars(best, par, gaps_of(playable)) if best else 0,
            gap=gap_from(par, best),
            right=_right(work, questions_of(playable)),
            tries=len(work.tries),
            note=note,
            beat_optimizer=best is not None and best.feasible and best.rank < optimizer.rank,
        )


def _right(work: Work, asked: dict[int, Question]) -> int:
    """Count the right answers."""
    return sum(work.answers.get(number) == step.answer for number, step in asked.items())


def _season_mark(season: Season, work: Work, fixed: int, most_tries: int | None) -> Mark:
    """Replay a student's decisions on the class's seed. `fixed` is the cash of the best fixed design."""
    if work.decisions is None:
        return Mark(tries=work.plays, note="no finished play")
    try:
        curve = replay(season, season.rules.seed, work.decisions).cash_curve
    except InputError as error:
        return Mark(tries=work.plays, note=f"decisions not allowed: {error}")
    cash = curve[-1]
    note = f"played {work.plays} times, past the limit" if most_tries and work.plays > most_tries else ""
    gap = min(1.0, (fixed - cash) / (abs(fixed) or 1))
    return Mark(
        stars=stars_for(season, cash - fixed), gap=gap, tries=work.plays, note=note, cash=cash, cash_curve=curve
    )


def season_summary(grades: Grades, name: str) -> str:
    """Say in a sentence how the class did in a season."""
    sums = sorted(cash for _, standing in grades.standings if (cash := standing.marks[name].cash) is not None)
    if not sums:
        return "Nobody handed in a finished play."
    fixed, adaptive = grades.rivals[name]
    return (
        f"{len(sums)} finished, with {money(sums[0])} to {money(sums[-1])}. "
        f"{sum(cash > fixed for cash in sums)} beat the best fixed design ({money(fixed)}), "
        f"and {sum(cash > adaptive for cash in sums)} beat adaptive kanban ({money(adaptive)})."
    )


def _best_of_each(
    judge: Referee, designs_of: list[list[Design]], on_progress: Callable[[float], None]
) -> list[Result | None]:
    """Return each student's best result. Only those are kept, since a class may hand in thousands of tries."""
    # Classmates often arrive at one design, which is then simulated once.
    tried_by: dict[tuple[int, ...], list[tuple[int, int]]] = defaultdict(list)
    for student, own in enumerate(designs_of):
        for number, design in enumerate(own):
            tried_by[_key(design)].append((student, number))
    designs = [designs_of[student][number] for (student, number), *_ in tried_by.values()]
    best: dict[int, tuple[Result, int]] = {}
    for first in range(0, len(designs), _BATCH):
        on_progress(first / len(designs))
        for result in judge.score_all(designs[first : first + _BATCH], brief=True):
            for student, number in tried_by[_key(result.design)]:
                if student not in best or (result.rank, number) < (best[student][0].rank, best[student][1]):
                    best[student] = result, number
    return [best[student][0] if student in best else None for student in range(len(designs_of))]


def _designs_that_count(judge: Referee, work: Work, most_tries: int | None) -> tuple[list[Design], str]:
    """Return the designs of which the best is marked, and a note for the teacher."""
    if work.design is None:
        return [], "saw the solution, with no design before that" if work.saw_solution else "no design"
    written: list[dict[str, Any]] = [work.design]
    note = "saw the solution afterwards" if work.saw_solution else ""
    if most_tries and (len(work.tries) > most_tries or work.design not in work.tries):
        written, note = work.tries[:most_tries], f"went past the limit: the first {most_tries} tries count"
    try:
        designs = [judge.scenario.design(design) for design in written]
    except InputError as error:
        return [], f"design not allowed: {error}"
    try:
        judge.check_workload(len(set(map(_key, designs))) * judge.scenario.replications, "the assignment's --tries")
    except InputError as error:
        return [], f"too many tries to mark: {error}"
    return designs, note


def _key(design: Design) -> tuple[int, ...]:
    return tuple(design.values())


def gap_from(par: Result, result: Result | None) -> float:
    """Return how much worse than par a result is, as a share of par, and at most 1. A miss of the goal is 1."""
    if not result or not result.feasible:
        return 1.0
    return min(1.0, result.goal.sign * (result.objective - par.objective) / (abs(par.objective) or 1))


def _missed(exercise: str, number: int, step: Question, works: list[Work]) -> MissedQuestion:
    """Count how the class answered one question."""
    given = [chosen for work in works if step.allows(chosen := work.answers.get(number, -1))]
    wrong = Counter(chosen for chosen in given if chosen != step.answer)
    return MissedQuestion(
        exercise, number, step, wrong.total(), len(given), max(wrong, key=wrong.__getitem__, default=0)
    )
