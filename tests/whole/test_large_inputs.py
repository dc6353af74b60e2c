"""What keeps the largest inputs within memory changes no figure, and what cannot fit is refused by name."""

from datetime import UTC, datetime

import numpy as np
import pytest

from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.classroom.collecting import StudentWork
from kanbanlab.classroom.grading import grade
from kanbanlab.classroom.sites import Sender
from kanbanlab.classroom.submission import Submission, Work
from kanbanlab.errors import InputError
from kanbanlab.evaluation.axes import axis
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.sweep import sweep
from kanbanlab.scenario.loading import load
from kanbanlab.simulation.compiled.packing import Packing
from kanbanlab.simulation.engines import Simulator
from tests.simulation.test_engines_agree import assert_same_tallies, on_both_engines
from tests.support.lines import generated_line, line_of
from tests.support.released import STORED

FLOODED = line_of({"time": "1 s"}, {"time": "1 min"}, control={"kind": "push"}, length="1 h", warmup="0 s")


@pytest.mark.parametrize(
    ("station", "control"),
    [({"cards": 10_000, "size": 100}, "kanban"), ({"size": 100_000}, "push"), ({"machines": 100}, "conwip")],
)
def test_the_largest_lines_start_with_small_queues(station, control):
    line = line_of(*[{"time": "1 s"} | station] * 200, control={"kind": control, "cards": 10_000})
    assert Packing(line).shop().parts.nbytes < 150_000_000


def test_queues_that_have_to_grow_give_the_same_tallies(monkeypatch):
    monkeypatch.setattr("kanbanlab.simulation.compiled.packing._FIRST_PART_PLACES", 5)
    for line in [FLOODED, *map(generated_line, range(30))]:
        assert_same_tallies(*on_both_engines(line, [line.design()], 1, range(2)))


@pytest.mark.parametrize(
    ("engine", "module", "words"),
    [("compiled", "compiled.runner", 'parts wait after "s1"'), ("simpy", "engines", "use --engine compiled")],
)
def test_queues_that_cannot_fit_are_refused(engine, module, words, monkeypatch):
    monkeypatch.setattr("kanbanlab.simulation.compiled.packing._FIRST_PART_PLACES", 5)
    monkeypatch.setattr(f"kanbanlab.simulation.{module}.MOST_BYTES", 10_000)
    with pytest.raises(InputError, match=words):
        Referee(FLOODED, engine).score()


def test_designs_are_run_a_few_at_a_time_to_the_same_figures(monkeypatch):
    line = load("sunroof")
    referee, designs = Referee(line, "compiled"), [line.design({"B": size}) for size in (2, 3, 4)]
    whole, sampled = referee.score_all(designs), referee.sample(referee.rows(designs), 5, range(3))
    monkeypatch.setattr("kanbanlab.evaluation.referee._BYTES_IN_A_BATCH", 1)
    sizes, run = [], Simulator.run
    monkeypatch.setattr(Simulator, "run", lambda self, rows, *rest: sizes.append(len(rows)) or run(self, rows, *rest))
    assert [result.to_json() for result in referee.score_all(designs)] == [result.to_json() for result in whole]
    np.testing.assert_equal(referee.sample(referee.rows(designs), 5, range(3)), sampled)
    assert sizes == [1] * 6


def test_a_sweep_keeps_little_more_than_each_points_figures():
    line = line_of({"time": "1 min", "cards": 2}, length="10 h")
    points = sweep(line, [axis(line, "s1.time=1min,2min,3min,4min")])
    assert [point.result.metrics["throughput"].mean for point in points] == [60, 30, 20, 15]
    for _, result in points[1:-1]:
        assert result.scenario is line and not (result.samples or result.loops or result.stations)


def test_setting_up_many_short_runs_counts_as_work():
    line = line_of(*[{"time": "1 h", "cards": 1, "machines": 100}] * 200, length="1 s", warmup="0 s")
    with pytest.raises(InputError, match=r"lower run\.length or the ranges"):
        Referee(line).check_workload(10_000 * 10_000, "the ranges")


def test_marking_keeps_the_best_of_many_tries_and_notes_too_many(monkeypatch):
    assignment = read_assignment(STORED / "assignment.json").model_copy(update={"tries": 1000})
    tries = [{"K": cards} for cards in (14, 11, 3, 12)]

    def mark(student, own):
        work = Work(design={"K": 1}, tries=own)
        submission = Submission(
            assignment=assignment.id, student=student, handed_in=datetime.now(UTC), exercises={"one-loop": work}
        )
        return StudentWork(Sender("", student, student), student, submission)

    handed = [mark("many", tries * 250), mark("few", tries[2:])]

    def marks():
        return {one.student: one.marks["one-loop"] for _, one in grade(assignment, handed).standings}

    assert {name: own.result.design["K"] for name, own in marks().items()} == {"many": 11, "few": 12}
    check = Referee.check_workload

    def three_designs_at_most(referee, runs, lower):
        check(referee, runs * (10**9 if runs > 3 * referee.scenario.replications else 1), lower)

    monkeypatch.setattr(Referee, "check_workload", three_designs_at_most)
    found = marks()
    assert found["many"].result is None and "too many tries" in found["many"].note and found["few"].stars
