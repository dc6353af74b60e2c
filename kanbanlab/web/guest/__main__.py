"""Starts a visitor's game. The server gives all its arguments."""

import sys
from pathlib import Path

from kanbanlab.tui.options import Options, Served
from kanbanlab.tui.terminal import courtesy
from kanbanlab.web.guest.app import GuestsGame

name, alias, shared = sys.argv[1:]
game = GuestsGame(Options(threads=1, served=Served(name, alias, shared=Path(shared))))
courtesy.share_the_gil_finely()
courtesy.keep_collections_short()
game.run()
