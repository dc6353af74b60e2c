"""A server is killed in mid-round, and another has a disk that is full."""

import asyncio
import csv
import io
import os
import resource
import signal
import sys
from pathlib import Path

import pytest

from tests.support.browsers import CODE, server
from tests.support.classes import assign
from tests.support.commands import json_of
from tests.support.player import in_event_loop
from tests.support.servers import client, type_in, until


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assign("--seed", 1)


async def told(person, path, words):
    async with asyncio.timeout(60):
        while words not in await (await person.get(path)).text():
            await asyncio.sleep(0.1)


async def designs_in_the_marks(teacher):
    text = await (await teacher.get("/teacher/marks/1")).text("utf-8-sig")
    return {row["student"]: (row["road design"], row["road tries"]) for row in csv.DictReader(io.StringIO(text))}


async def in_a_round(running, teacher):
    await teacher.get(running.teachers_link.removeprefix(running.url))
    await teacher.post("/teacher/start", data={"kind": "round", "name": "road", "minutes": "30", "tries": "3"})
    await told(teacher, "/teacher/now", "End the round")


async def game_of(student, words):
    await until(socket := await student.ws_connect("/ws"), words)
    return socket


def children_of(process):
    return [
        int(pid) for path in Path(f"/proc/{process.pid}/task").glob("*/children") for pid in path.read_text().split()
    ]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="it looks at processes in /proc")
@in_event_loop
async def test_a_round_goes_on_after_the_server_is_killed():
    with server("week.json") as first:
        teacher, ann = client(first.url), client(first.url)
        await in_a_round(first, teacher)
        await ann.post("/join", data={"code": CODE, "name": "Ann"})
        await type_in(await game_of(ann, "tries left: 3"), ("8\r", "goal met"))
        games = children_of(first.process)
        os.kill(first.process.pid, signal.SIGKILL)
    async with asyncio.timeout(20):
        while any(map(is_running, games)):
            await asyncio.sleep(0.1)
    with server("week.json", port=first.url.rpartition(":")[2]) as second:
        assert games and second.teachers_link == first.teachers_link
        await told(teacher, "/projector/now", "1 of 1 meet the goal")
        await type_in(await game_of(ann, "tries left: 2"), ("7\r", "try 2"))
        await teacher.post("/teacher/do", data={"action": "End the round"})
        assert await designs_in_the_marks(teacher) == {"Ann": ("K=7", "2")}
        await asyncio.gather(teacher.close(), ann.close())


@pytest.mark.skipif(sys.platform != "linux", reason="it limits another process's files")
@in_event_loop
async def test_on_a_full_disk_the_class_goes_on_and_all_is_written_once_there_is_room():
    with server("week.json") as running:
        async with client(running.url) as teacher, client(running.url) as ann:
            # No file may now have any size, in the server or in the games that it starts.
            resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
            await in_a_round(running, teacher)
            await ann.post("/join", data={"code": CODE, "name": "Ann"})
            await type_in(await game_of(ann, "tries left: 3"), ("8\r", "goal met"))
            await type_in(await game_of(ann, "tries left: 2"), ("7\r", "try 2"))
            await told(teacher, "/teacher/now", "do not stop the server")
            await teacher.post("/teacher/do", data={"action": "End the round"})
            assert await designs_in_the_marks(teacher) == {"Ann": ("K=7", "2")}
            assert not list(Path("handed-in").glob("*.json"))

            resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
            await told(teacher, "/teacher/now", '"trouble": ""')
    (handed_in,) = Path("handed-in").glob("*.json")
    key = Path("handed-in/.room", f"assignment-{handed_in.stem.rpartition('-')[2]}.json")
    assert json_of("grade", key, "handed-in")["students"][0]["exercises"]["road"]["design"] == {"K": 7}
    assert len(list(Path("handed-in/.visitors").glob("*/*.json"))) == 2
