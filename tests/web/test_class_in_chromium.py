"""A teacher, a projector and three students go through a whole class. Pictures of it are left in the test's folder."""

import csv
import io
import json
from pathlib import Path

from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.course.record import Decision
from kanbanlab.game.seasons.managed import replay
from kanbanlab.game.seasons.money import money
from tests.support.browsers import CODE, PHONE, TABLET, Person, chromium, needs_chromium, server

TEAM = "<i>Pull</i> & co"


def rows_of(text):
    return {row["student"]: row for row in csv.DictReader(io.StringIO(text))}


def picture(name, **people):
    for who, person in people.items():
        person.page.wait_for_timeout(300)
        person.page.screenshot(path=f"{name}-{who}.png", full_page=who == "teacher")


@needs_chromium
def test_a_class_votes_tunes_and_runs_a_season_and_the_teacher_gets_the_marks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with server() as running, chromium() as browser:
        teacher = Person(browser, running.teachers_link)
        wall = Person(browser, f"{running.url}/projector", context=teacher.context)
        wall.reads(CODE)
        picture("join", wall=wall)
        zoe = Person(browser, running.url).join("Zoë <b>")
        tam = Person(browser, running.url, TABLET).join("Tam")
        pia = Person(browser, f"{running.url}/?code={CODE}", PHONE)
        picture("join", phone=pia)
        pia.page.get_by_label("Your name").fill("Pia")
        pia.touch("Join")
        everyone = {"teacher": teacher, "wall": wall, "tablet": tam, "phone": pia}
        for student in (zoe, tam, pia):
            student.sees("Learn pull production")
        teacher.reads("3 here")

        a_vote(teacher, wall, zoe, tam, pia, everyone)
        a_round(teacher, wall, zoe, tam, everyone)
        a_season(teacher, wall, zoe, tam, pia, everyone)

        key = running.teachers_link.rpartition("/")[2]
        assert key not in wall.page.content() + wall.page.url + teacher.page.url
        for person in (teacher, wall, zoe, tam, pia):
            assert not person.errors and all(url.startswith((running.url, "data:")) for url in person.asked)


def a_vote(teacher, wall, zoe, tam, pia, everyone):
    teacher.start("a vote", "variability 1")
    pia.reads("What does the line make?")
    options = pia.page.locator(".choices button").all_inner_texts()
    for student, option in ((zoe, options[0]), (tam, options[0]), (pia, options[-1])):
        student.touch(option)
    wall.reads("3 of 3 have voted")
    picture("vote", **everyone)
    teacher.touch("Show the votes")
    wall.reads(f"{options[0]}2")
    assert "✓" not in wall.text
    teacher.touch("Run it")
    wall.reads("✓")
    pia.reads(f"You said: {options[-1]}")
    picture("settled", wall=wall, phone=pia)


def a_round(teacher, wall, zoe, tam, everyone):
    zoe.received = b""
    teacher.start("a round", "one-loop", minutes=10, tries=3)
    zoe.sees("tries left: 3")
    zoe.press("3", "3_")
    zoe.press("Enter", "tries left: 2")
    # The tablet is never given a key.
    tam.page.get_by_role("button", name="try it").wait_for()
    tam.touch("2")
    tam.touch("0", "20_")
    tam.touch("try it", "goal met")
    wall.reads("1 of 2 meet the goal")
    assert "Tam" not in wall.text and "Zoë <b>" in teacher.text
    picture("round", **everyone)
    teacher.touch("End the round")
    tam.reads("your teacher has your work")
    teacher.touch("Let the optimizer chase")
    wall.reads("the optimizer has passed 2 of 2. Its design")
    picture("chase", wall=wall)
    marks = rows_of(teacher.download_marks())
    assert {name: row["one-loop design"] for name, row in marks.items()} == {"Zoë <b>": "K=3", "Tam": "K=20"}


def a_season(teacher, wall, zoe, tam, pia, everyone):
    teacher.start("a season", "first-day", tick="In teams")
    for student, team in ((zoe, TEAM), (pia, "Solo")):
        student.page.get_by_label("Name of a new team").fill(team)
        student.touch("Make this team", "best fixed design")
    picture("teams", tablet=tam)
    tam.touch(TEAM, "best fixed design")
    teacher.touch("Start the clock")
    wall.reads("the demand will double")
    teacher.page.get_by_role("button", name="Go on").wait_for()
    tam.touch("2")
    tam.touch("0", "pay")
    zoe.received = b""
    tam.touch("pay")
    zoe.sees("20")
    teacher.touch("Go on")
    wall.page.wait_for_timeout(4000)
    assert "Pull" not in wall.text
    picture("season", **everyone)
    teacher.page.once("dialog", lambda dialog: dialog.accept())
    teacher.touch("Finish the season now")
    teacher.touch("Show names on the projector")
    wall.reads("Who decided what")
    wall.reads(f"Team 1: {TEAM}")

    played = json.loads(Path("handed-in/.room/room-course.json").read_text("utf-8"))["activities"][-1]
    season = read_assignment(Path(f"handed-in/.room/assignment-{played['assignment']}.json")).playables["first-day"]
    ordered, idle = ([Decision(*one) for one in team["decisions"]] for team in played["teams"])
    assert [one[1:] for one in ordered] == [("K", 20)] and not idle
    cash = [replay(season, season.rules.seed, decisions).ledger.cash for decisions in (ordered, ordered, idle)]
    marks = rows_of(teacher.download_marks())
    assert [round(100 * float(marks[name]["first-day score"])) for name in ("Zoë <b>", "Tam", "Pia")] == cash
    for student, own in zip((zoe, tam, pia), cash, strict=True):
        student.sees(f"You made {money(own)}")
    picture("debrief", **everyone)
