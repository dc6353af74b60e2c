"""The game in a browser, against a server that each test starts on 127.0.0.1."""

import asyncio
import json
import re
from pathlib import Path

import aiohttp
import pytest

from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.cli.serve import class_code
from kanbanlab.room.register import Register
from kanbanlab.tui import keys
from kanbanlab.tui.options import Served
from kanbanlab.web import games, gate
from kanbanlab.web.teacher import Teacher
from tests.support.browsers import CODE
from tests.support.classes import assign
from tests.support.commands import json_of, refusal
from tests.support.player import in_event_loop, playing
from tests.support.servers import serving, type_in, until


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


async def status_of_playing(visitor, **headers):
    with pytest.raises(aiohttp.WSServerHandshakeError) as refused:
        await visitor.ws_connect("/ws", headers=headers)
    return refused.value.status


@in_event_loop
async def test_strangers_are_turned_away_and_each_student_has_their_own_place(monkeypatch):
    monkeypatch.setattr(gate, "SECONDS_FOR_A_WRONG_GUESS", 0.05)
    async with serving(code=CODE) as (server, visitor), visitor() as ann, visitor() as other:
        assert await status_of_playing(ann) == 403
        form, elsewhere = {"code": CODE, "name": "../Ann"}, {"Origin": "http://localhost:1"}
        assert (await ann.post("/join", data=form, headers=elsewhere)).status == 403
        assert (await ann.post("/join", data={"code": CODE, "name": " "})).status == 400
        pages = [await (await one.post("/join", data=form)).text() for one in (ann, other)]
        own, others = (re.search(r'id="personal">([^<]+)', page)[1] for page in pages)
        assert own != others and len(list(Path("in/.visitors").iterdir())) == 2
        assert await status_of_playing(ann, **elsewhere) == 403 and not server.games
        assert own not in await (await ann.post("/leave")).text()
        assert (await ann.post("/return", data={"personal": "../Ann"})).status == 403
        assert own in await (await ann.post("/return", data={"personal": own.lower()})).text()
        for path in ("/static/", "/own/..%2fserver.py", "/download/x", "/.visitors"):
            assert (await ann.get(path)).status in (403, 404)
    async with serving() as (_, visitor), visitor() as local:
        assert (await local.get("/")).status == 200
        assert (await local.get("/", headers={"Host": "other.invalid"})).status == 403


@in_event_loop
async def test_wrong_guesses_wait_their_turn_and_a_flood_is_refused(monkeypatch):
    monkeypatch.setattr(gate, "SECONDS_FOR_A_WRONG_GUESS", 60)
    door = gate.Gate()
    guesses = [asyncio.create_task(door.answer("one", is_right)) for is_right in [False] + [True] * 49]
    await asyncio.sleep(0.01)
    assert await door.answer("another", True) and not any(guess.done() for guess in guesses)
    with pytest.raises(gate.TooManyGuesses):
        await door.answer("one", True)
    guesses[0].cancel()
    assert all(await asyncio.gather(*guesses[1:]))


@in_event_loop
async def test_a_game_ends_when_it_is_left_or_idle_and_frees_its_place():
    assign("--key", "key.json", "--variants", 2)
    settings = {"assignment": read_assignment(Path("key.json")), "most_games": 1}
    async with serving(**settings) as (server, visitor), visitor() as ann, visitor() as bob:
        for one in (ann, bob):
            await one.post("/join", data={"name": "Same Name"})
        socket = await ann.ws_connect("/ws?width=999999&height=x")
        await until(socket, "Hand in")
        (game,) = server.games.values()
        assert await status_of_playing(bob) == 503
        await socket.close()
        await asyncio.wait_for(game.ended.wait(), 30)
        assert game._process.returncode == 0 and (await bob.get("/")).status == 200
    async with serving(**settings, idle_seconds=0.2) as (server, visitor), visitor() as idle:
        await idle.post("/join", data={"name": "Cy"})
        async with asyncio.timeout(30):
            said = [message.data async for message in await idle.ws_connect("/ws")]
        assert said[-1] == '["ending", "idle"]' and not server.games
        issued = [json.loads(server.room.current.text_for(one)) for one in server.room.register.visitors.values()]
    assert sorted((one["sealed"], one["variant"]) for one in issued) == [(True, 1), (True, 1), (True, 2)]


@in_event_loop
async def test_no_key_of_a_visitors_game_writes_a_file_but_the_hand_in(tmp_path):
    assign("--lock-optimizer")
    before = set(tmp_path.iterdir())
    presses = {press for key in vars(keys).values() if isinstance(key, keys.Key) for press in key.presses.split()}
    served = Served("Ann", "Student 1", tmp_path / "own.json")
    async with playing(read_assignment(Path("week.json")), served=served) as player:
        await player.press("enter", "1", "e", "enter", "7", "enter", "e", "x")
        assert "writes no files" in player.text
        lesson = player.page
        for press in sorted(press for press in presses - {"q", "n", "b"} if len(press) == 1 and press.isalpha()):
            await player.press(press)
            await player.press(*"q" * (player.page is not lesson))
        await player.press("ctrl+p", "q", "s", "enter")
        assert "you are Student 1" in player.text and str(tmp_path) not in player.text
    assert {path.name for path in set(tmp_path.iterdir()) - before} == {"own.json", "home"}


@in_event_loop
async def test_one_folder_keeps_a_students_work_on_two_assignments():
    weeks = [(Path("first.json"), 1, "7"), (Path("second.json"), 2, "9")]
    personal_code = Register(Path("in/.visitors")).join("Ann")
    for path, seed, cards in weeks:
        assign("-o", path, "--seed", seed)
        async with serving(assignment=read_assignment(path)) as (_, visitor), visitor() as ann:
            await ann.post("/return", data={"personal": personal_code})
            socket = await ann.ws_connect("/ws")
            await until(socket, "Hand in")
            await type_in(
                socket,
                ("\r", "two cards make"),
                ("2", "skip to the answer"),
                ("e", "Right: Ten or more"),
                ("\r", "Find the fewest cards"),
                (f"{cards}\r", "Watch where"),
                ("e", "goal met"),
                ("q", "Hand in"),
                ("s", "as Ann?"),
                ("\r", "you are Student"),
            )
            await socket.close()
    for path, _, cards in weeks:
        marks = json_of("grade", path, "in")
        assert [one["exercises"]["road"]["design"] for one in marks["students"]] == [{"K": int(cards)}]
        assert marks["rejected"] == []


@pytest.mark.parametrize(("url", "is_secure"), [("https://kanban.example.edu", True), ("http://kanban.lan", False)])
@in_event_loop
async def test_behind_https_the_cookie_is_never_sent_in_the_clear(url, is_secure):
    async with serving(code=CODE, public_url=url) as (_, visitor), visitor() as ann:
        form = {"code": CODE, "name": "Ann"}
        joined = await ann.post("/join", data=form, headers={"Origin": url}, allow_redirects=False)
    cookie = joined.cookies["kanbanlab"]
    assert (bool(cookie["secure"]), cookie["httponly"], cookie["samesite"]) == (is_secure, True, "Lax")


def test_a_code_is_needed_wherever_another_machine_could_join():
    assert class_code(None, "127.0.0.1", None) is None
    assert class_code(None, "0.0.0.0", None) != class_code(None, "0.0.0.0", None)
    assert class_code(None, "127.0.0.1", "https://kanban.example.edu")
    assert "at least 6" in refusal("serve", "--code", "a - b") and "no path" in refusal("serve", "--public-url", "x/y")


@in_event_loop
async def test_nobody_but_the_teacher_sees_or_does_what_the_teacher_can(monkeypatch):
    monkeypatch.setattr(gate, "SECONDS_FOR_A_WRONG_GUESS", 0.01)
    async with serving(code=CODE) as (server, visitor), visitor() as teacher, visitor() as ann, visitor() as forger:
        key = server.room.teachers_key
        await ann.post("/join", data={"code": CODE, "name": "<script>Ann"})
        assert (await teacher.get(f"/teacher/in/{key}")).url.path == "/teacher"
        assert (
            (await forger.get(f"/teacher/in/{key[:-1]}")).status == (await ann.get(f"/teacher/in/{CODE}")).status == 403
        )
        forger.cookie_jar.update_cookies({"kanbanlab-teacher": CODE})
        routes = [(route.method, route.path.replace("{place}", "0")) for route in Teacher(server).routes()[1:]]
        assert len(routes) == 10
        vote = {"kind": "vote", "name": "one-loop 2"}
        for method, path in routes:
            for person, headers in ((ann, {}), (forger, {}), (teacher, {"Origin": "http://localhost:1"})):
                assert (await person.request(method, path, data=vote, headers=headers)).status == 403
        assert not server.room.vote and (await teacher.post("/teacher/start", data=vote)).status == 200
        seen = {
            path: await (await teacher.get(path)).text() for path in ("/projector", "/projector/now", "/teacher/now")
        }
        seen |= {path: await (await ann.get(path)).text() for path in ("/", "/now")}
        assert not any(key in text or "<script>Ann" in text for text in seen.values())
        assert "Ann" not in seen["/projector/now"] and "&lt;script&gt;Ann" in seen["/teacher/now"]


@in_event_loop
async def test_a_season_played_alone_stops_when_the_browser_falls_silent(monkeypatch):
    monkeypatch.setattr(games, "SECONDS_UNTIL_AWAY", 1.5)
    async with serving() as (server, visitor), visitor() as ann:
        await ann.post("/join", data={"name": "Ann"})
        server.room.start("work", "summer-rush", None, None, False)
        socket = await ann.ws_connect("/ws")
        await until(socket, "Hand in")
        await type_in(socket, ("\r", "begin"), ("\r", "paused"), (" ", "1x"))
        # A socket that is not read answers no pings.
        await asyncio.sleep(4)
        await until(socket, "paused", seconds=2)
