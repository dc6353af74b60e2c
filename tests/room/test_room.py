"""A room with no server: its jobs are done at once, and its clock is in the test's hands."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random

import pytest

from kanbanlab import spreadsheet
from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.classroom.grading import grade
from kanbanlab.classroom.submission import hand_in
from kanbanlab.course.progress import Saved
from kanbanlab.course.record import Record
from kanbanlab.errors import InputError
from kanbanlab.game.chase import Chase
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.seasons.managed import replay
from kanbanlab.game.seasons.together import SeasonTogether
from kanbanlab.reports.grades import marks_table
from kanbanlab.room.marks import work_to_mark
from kanbanlab.room.register import joined_twice
from kanbanlab.room.room import Room
from kanbanlab.scenario.loading import load
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.simulation.engines import Simulator
from tests.support.classes import assign
from tests.support.commands import json_of

ROSTER = b"""Identifier,Full name,Grade,Maximum Grade
Participant 1,Ann Lee,,10
Participant 2,Li Wei,,10
Participant 3,Li Wei,,10
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(file=None):
    return Room(Path("in").resolve(), file and read_assignment(Path(file)), Jobs())


def joins(room, name, row=""):
    return room.register.find(room.register.join(name, row))


def tries(room, visitor, cards):
    slot = room.current.version_for(visitor).slot(visitor.progress, "road")
    slot.save(Record(best={"K": cards}, rank=(cards,), tries=[{"K": cards}]))
    room.note_progress(visitor, Saved(lessons={}))


def marks(room):
    roster = room.class_list.roster_for(room.current)
    grades = grade(room.current.assignment, work_to_mark(room.current, roster))
    return list(csv.DictReader(io.StringIO("".join(spreadsheet.lines(*marks_table(grades, None, roster))))))


def test_work_is_collected_at_its_closing_time_whether_handed_in_or_not_and_can_be_reopened():
    assign("--seed", 1, "--closes", "2099-01-01")
    room = opened("week.json")
    ann, _ = joins(room, "Ann"), joins(room, "Idle")
    tries(room, ann, 8)
    room.current.stored.closes = datetime.now(UTC) - timedelta(seconds=1)
    room.tick(0)
    assert not room.current.admits(ann)
    assert [(one["student"], one["stars"]) for one in json_of("grade", "week.json", "in")["students"]] == [("Ann", 1)]
    room.actions()["Reopen"]()
    tries(room, ann, 7)
    room.actions()["Collect the work"]()
    assert json_of("grade", "week.json", "in")["students"][0]["stars"] == 3


def test_an_undone_hand_in_lets_the_work_go_on_but_what_was_seen_since_wins_nothing():
    assign("--seed", 1, "--lock-optimizer")
    room = opened("week.json")
    tries(room, ann := joins(room, "Ann"), 9)
    hand_in(room.current.assignment, ann.progress, "Ann", room.current.hand_in_path(ann))
    tries(room, ann, 7)
    room.current.give_back(ann)
    record = room.current.assignment.slot(opened("week.json").register.visitors[ann.id].progress, "road").record
    assert (record.handed_in, record.best, record.borrowed) == (None, {"K": 9}, [{"K": 7}])


def test_a_second_joining_is_flagged_and_its_row_stays_blank_until_the_teacher_decides():
    assign("--seed", 1)
    room = opened("week.json")
    room.class_list.replace(ROSTER)
    with pytest.raises(InputError, match="The roster needs to be Moodle's"):
        room.class_list.replace(b"a,b")
    ann, again = joins(room, "Ann Lee", "1"), joins(room, "lee, ann")
    namesakes = joins(room, "Li Wei", "2"), joins(room, "Li Wei", "3")
    for visitor, cards in zip((again, *namesakes), (7, 7, 8), strict=True):
        tries(room, visitor, cards)
    assert joined_twice(room.register.everyone) == {ann, again}
    # Three stars of five points, and one. So far only one of Ann's joinings has work here.
    assert [row["Grade"] for row in marks(room)] == ["6.00", "6.00", "2.00"]
    tries(room, ann, 8)
    assert [row["Grade"] for row in marks(room)] == ["", "6.00", "2.00"]
    room.current.set_aside(again, True)
    room.save()
    assert [row["Grade"] for row in marks(opened("week.json"))] == ["2.00", "6.00", "2.00"]


def test_a_new_code_opens_the_same_game_and_the_old_one_still_does():
    room = opened()
    ann = room.register.find(old := room.register.join("Ann"))
    new = room.register.way_back_for(ann)
    assert {opened().register.find(code).id for code in (old, new.lower())} == {ann.id}
    assert new not in (ann.home / "visitor.json").read_text()


def test_two_rooms_in_one_folder_keep_their_own_work_and_know_each_others_students():
    for name, seed in (("a.json", 1), ("b.json", 2)):
        assign("-o", name, "--seed", seed)
    rooms = opened("a.json"), opened("b.json")
    code = rooms[0].register.join("Ann")
    for room, cards in zip(rooms, (7, 9), strict=True):
        tries(room, room.register.find(code), cards)
        room.current.close()
        room.save()
    for name, cards in (("a.json", 7), ("b.json", 9)):
        assert json_of("grade", name, "in")["students"][0]["exercises"]["road"]["design"] == {"K": cards}
        assert not opened(name).current.stored.is_open


def test_a_room_resumes_within_a_class_and_begins_afresh_on_another_day():
    room = opened()
    room.start_a_vote("one-loop", 2)
    room.vote.cast(joins(room, "Ann"), 2)
    room.actions()["Show the votes"]()
    room.actions()["Run it"]()
    with pytest.raises(InputError):
        room.vote.cast(joins(room, "Late"), 1)
    room.save()
    assert opened().vote.counts == {2: 1} and opened().vote.right_answer is None
    path = Path("in/.room/room-course.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"changed": "2020-01-01T00:00:00Z"}))
    assert opened().vote is None


@pytest.mark.parametrize("name", ["first-day", "model-change"])
def test_a_shared_season_replays_to_the_cent_through_late_joinings_and_a_new_start(name):
    room, rng = opened(), Random(name)
    room.start("season", name, None, None, True)
    season, games = room.current.season, {}
    with pytest.raises(InputError, match="no marks yet"):
        marks(room)
    for tick in range(10_000):
        if tick in (0, 1, 2, 25):
            visitor = joins(room, f"Player {tick}")
            room.current.join(visitor, "Red" if tick < 2 else f"Team {tick}")
            games[visitor.id] = None
        if tick == 15:
            room.save()
            room = opened()
        shared = room.current
        if not shared.stored.is_open:
            break
        shared.is_running = True
        room.tick(rng.uniform(0, 3 * season.rules.minutes))
        for who in games:
            visitor, knob = room.register.visitors[who], rng.choice(list(season.levers))
            if rng.random() < 0.1 and shared.stored.time < season.length and season.levers[knob].kind == "cards":
                shared.order(visitor, {knob: rng.choice(season.line.knobs[knob].values)})
            # Now and then a browser reloads, and its game begins again.
            if not games[who] or rng.random() < 0.02:
                games[who] = SeasonTogether(season, print)
            games[who].follow(shared.stored.time, shared.team_of(visitor).decisions, shared.is_running)
            while games[who].stage == "resuming":
                games[who].tick(0)
    assert len(shared.runs) == 3 and all(team.decisions for team, _ in shared.runs[:2])
    scores = {row["student"]: round(100 * float(row[f"{name} score"])) for row in marks(room)}
    for team, run in shared.runs:
        cash = replay(season, season.rules.seed, team.decisions).ledger.cash
        assert {run.ledger.cash, *(games[who].own.ledger.cash for who in team.members)} == {cash}
        assert {scores[room.register.visitors[who].name] for who in team.members} == {cash}
    with pytest.raises(InputError, match="stay in your team"):
        shared.join(visitor, "Red")


@pytest.mark.usefixtures("short_searches")
def test_a_second_game_takes_over_the_first_ones_search_and_scores_and_simulates_nothing(tmp_path, monkeypatch):
    def chase(jobs):
        line = load("sunroof")
        one = Chase(Lineup(jobs.referee(line), ["auto"], seed=1), None)
        (outcome,) = one.search(jobs)
        assert outcome.winner.scenario is line
        path = [(step.designs, step.best and step.best.rank) for step in one.lanes[0].milestones]
        return outcome.winner.design, path, jobs.referee(line).score({"K1": 3}).metrics

    alone, first = chase(Jobs()), chase(Jobs(shared=tmp_path))
    monkeypatch.setattr(Simulator, "run", lambda *_: pytest.fail("the work was done twice"))
    assert alone == first == chase(Jobs(shared=tmp_path))
