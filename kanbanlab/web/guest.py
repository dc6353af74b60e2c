"""The process of one visitor's game. The server gives all its arguments, and the visitor only keys and clicks."""

import os
import sys
import threading
import time
from pathlib import Path

from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.course.progress import Saved
from kanbanlab.simulation import warmup
from kanbanlab.tui.app import Game
from kanbanlab.tui.options import Options, Served
from kanbanlab.tui.terminal import courtesy


class _GuestsGame(Game):
    def on_exit_app(self) -> None:
        self._save_all()


def _end_with(server: int) -> None:
    """End this game when the server ends, since a server that is killed cannot tell it to."""
    while os.getppid() == server:
        time.sleep(2)
    warmup.stop()
    os._exit(1)


def main(name: str, alias: str, assignment: str = "", hand_in_to: str = "") -> None:
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    first = read_assignment(Path(assignment)) if assignment else None
    game = _GuestsGame(first, Options(threads=1, served=Served(alias, Path(hand_in_to))))
    if not game.progress.saved.student:
        game.progress.add(Saved(student=name, lessons={}))
    courtesy.share_the_gil_finely()
    courtesy.keep_collections_short()
    game.run()


if __name__ == "__main__":
    main(*sys.argv[1:])
