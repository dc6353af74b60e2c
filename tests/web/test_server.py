"""The game in a browser, against a server that each test starts on 127.0.0.1."""

import asyncio
import json
import re
import shutil
import subprocess
import time
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path

import aiohttp
import pytest
from aiohttp.test_utils import TestServer

from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.cli.serve import class_code
from kanbanlab.tui import keys
from kanbanlab.tui.options import Served
from kanbanlab.web import visitors
from kanbanlab.web.server import Server, Settings
from tests.support.classes import assign
from tests.support.commands import json_of, refusal
from tests.support.player import in_event_loop, playing
from tests.support.terminals import KANBANLAB

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
CODE = "PLUM-TREE"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shown(data):
    return " ".join(re.sub(r"\x1b\[[0-9;?$]*[A-Za-z]", "", data.decode(errors="replace")).split())


@contextmanager
def running(*words):
    with subprocess.Popen([*KANBANLAB, *words], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


class Student:
    """The terminal is drawn on a canvas, so its words are read from what the page receives."""

    def __init__(self, browser, url):
        self.page, self.received, self.asked = browser.new_context().new_page(), b"", []
        self.page.set_default_timeout(90_000)
        self.page.on("request", lambda request: self.asked.append(request.url))
        self.page.on("websocket", lambda socket: socket.on("framereceived", self._receive))
        self.page.goto(url)

    def _receive(self, frame):
        self.received += frame if isinstance(frame, bytes) else b""

    def join(self, code, name):
        self.page.get_by_label("Class code").fill(code)
        self.page.get_by_label("Your name").fill(name)
        self.page.get_by_role("button", name="Join").click()

    def sees(self, words):
        deadline = time.monotonic() + 90
        while words not in shown(self.received):
            assert time.monotonic() < deadline, shown(self.received)[-2000:]
            self.page.wait_for_timeout(50)

    def press(self, key, words):
        self.received = b""
        self.page.keyboard.press(key)
        self.sees(words)


@pytest.mark.skipif(not CHROMIUM, reason="the test in a real browser needs chromium on the PATH")
def test_a_student_joins_plays_reloads_and_finds_the_mark_on_the_board(tmp_path):
    from playwright.sync_api import sync_playwright

    assign("--key", "key.json")
    words = ("serve", "key.json", "--port", "0", "--code", CODE, "--max-games", "1")
    with running(*words) as server, sync_playwright() as playwright:
        url = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        zoe = Student(browser, url)
        zoe.join("WRONG-CODE", "Zoë")
        zoe.page.get_by_text("That is not the class code").wait_for()
        zoe.page.screenshot(path="join.png")
        zoe.join("plum tree", "Zoë <b>")
        zoe.sees("Hand in")
        assert zoe.page.locator("header").get_by_text("Zoë <b>").is_visible()
        zoe.press("Enter", "two cards make")
        zoe.press("2", "skip to the answer")
        zoe.press("e", "Right: Ten or more")
        zoe.page.get_by_role("button", name="Enter").click()
        zoe.sees("Find the fewest cards")
        zoe.press("7", "7_")
        zoe.press("Enter", "Watch where")
        zoe.press("e", "goal met")
        zoe.page.screenshot(path="game.png")

        late = Student(browser, url)
        late.join(CODE, "Al")
        late.page.get_by_text("All the games are in use").wait_for()
        late.page.goto("about:blank")
        opening = "url => new Promise(say => { const s = new WebSocket(url); s.onopen = s.onerror = e => say(e.type) })"
        assert late.page.evaluate(opening, f"{url.replace('http', 'ws')}/ws") == "error"

        zoe.received = b""
        zoe.page.reload()
        zoe.sees("resume")
        zoe.press("Enter", "Find the fewest cards")
        zoe.press("n", "longer road")
        zoe.press("2", "Your teacher will mark")
        zoe.press("q", "Hand in")
        zoe.press("s", "as your teacher knows it")
        zoe.press("Enter", "you are Student")
        alias = re.search(r"Student [0-9A-F]{5}", shown(zoe.received))[0]
        assert all(asked.startswith((url, "data:")) for asked in zoe.asked)

        with running("grade", "key.json", "handed-in", "--watch", "--report", "board.html") as board:
            assert "1 marked" in board.stdout.readline()
            teacher = Student(browser, (tmp_path / "board.html").as_uri())
        assert teacher.page.locator("#board tr").nth(1).inner_text().split() == [
            "1",
            *alias.split(),
            "★★★",
            "5",
            "of",
            "5",
        ]
        assert set(teacher.asked) == {(tmp_path / "board.html").as_uri()}


@asynccontextmanager
async def serving(**settings):
    server = Server(Settings(Path("in").resolve(), **settings))
    async with TestServer(server.application(), host="127.0.0.1") as site:

        def visitor():
            url = f"http://127.0.0.1:{site.port}"
            return aiohttp.ClientSession(url, headers={"Origin": url}, cookie_jar=aiohttp.CookieJar(unsafe=True))

        yield server, visitor


async def until(socket, words):
    received = b""
    while words not in shown(received):
        received += await socket.receive_bytes(timeout=90)


async def status_of_playing(visitor, **headers):
    with pytest.raises(aiohttp.WSServerHandshakeError) as refused:
        await visitor.ws_connect("/ws", headers=headers)
    return refused.value.status


@in_event_loop
async def test_strangers_are_turned_away_and_each_student_has_their_own_place(monkeypatch):
    monkeypatch.setattr(visitors, "SECONDS_FOR_A_WRONG_GUESS", 0.05)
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
    monkeypatch.setattr(visitors, "SECONDS_FOR_A_WRONG_GUESS", 60)
    gate = visitors.Gate()
    guesses = [asyncio.create_task(gate.answer("one", is_right)) for is_right in [False] + [True] * 49]
    await asyncio.sleep(0.01)
    assert await gate.answer("another", True) and not any(guess.done() for guess in guesses)
    with pytest.raises(visitors.TooManyGuesses):
        await gate.answer("one", True)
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
            async for _ in await idle.ws_connect("/ws"):
                pass
        assert not server.games
    issued = [json.loads(path.read_text()) for path in Path("in/.visitors").glob("*/assignment.json")]
    assert [(one["sealed"], one["variant"]) for one in issued] == [(True, 1), (True, 1)]


@in_event_loop
async def test_no_key_of_a_visitors_game_writes_a_file_but_the_hand_in(tmp_path):
    assign("--lock-optimizer")
    before = set(tmp_path.iterdir())
    presses = {press for key in vars(keys).values() if isinstance(key, keys.Key) for press in key.presses.split()}
    served = Served("Student 1", tmp_path / "own.json")
    async with playing(read_assignment(Path("week.json")), served=served) as player:
        await player.press("enter", "1", "e", "enter", "7", "enter", "e", "x")
        assert "writes no files" in player.text
        lesson = player.page
        for press in sorted(press for press in presses - {"q", "n", "b"} if len(press) == 1 and press.isalpha()):
            await player.press(press)
            await player.press(*"q" * (player.page is not lesson))
        await player.press("ctrl+p", "q", "s", *"../x", "enter")
        assert "you are Student 1" in player.text and str(tmp_path) not in player.text
    assert {path.name for path in set(tmp_path.iterdir()) - before} == {"own.json", "home"}


@in_event_loop
async def test_one_folder_keeps_a_students_work_on_two_assignments():
    weeks = [(Path("first.json"), 1, "7"), (Path("second.json"), 2, "9")]
    personal_code = visitors.Register(Path("in/.visitors")).join("Ann")
    for path, seed, cards in weeks:
        assign("-o", path, "--seed", seed)
        async with serving(assignment=read_assignment(path)) as (_, visitor), visitor() as ann:
            await ann.post("/return", data={"personal": personal_code})
            socket = await ann.ws_connect("/ws")
            await until(socket, "Hand in")
            for typed, then_shown in [
                ("\r", "two cards make"),
                ("2", "skip to the answer"),
                ("e", "Right: Ten or more"),
                ("\r", "Find the fewest cards"),
                (f"{cards}\r", "Watch where"),
                ("e", "goal met"),
                ("q", "Hand in"),
                ("s", "as your teacher knows it"),
                ("\r", "you are Student"),
            ]:
                await socket.send_json(["stdin", typed])
                await until(socket, then_shown)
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
