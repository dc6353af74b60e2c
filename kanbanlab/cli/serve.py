"""kanbanlab serve, and kanbanlab prepare"""

import re
import socket
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from kanbanlab.cli import output
from kanbanlab.errors import InputError

_KEPT_FOR_EXAMPLES = ("192.0.2.1", 9)
_LEAST_CODE_LETTERS = 6


def serve(
    file: Annotated[
        Path | None, typer.Argument(metavar="[ASSIGNMENT]", help="An assignment or its key. By default, the course.")
    ] = None,
    folder: Annotated[
        Path, typer.Option("--folder", metavar="FOLDER", help="Where hand-ins and students' progress are kept.")
    ] = Path("handed-in"),
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. 0.0.0.0 lets in other machines.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")] = 8000,
    code: Annotated[
        str | None,
        typer.Option(metavar="TEXT", envvar="KANBANLAB_CLASS_CODE", help="The class code. One is drawn if needed."),
    ] = None,
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The address that students open, behind a proxy.")
    ] = None,
    most_games: Annotated[int, typer.Option("--max-games", min=1, max=1000, metavar="N", help="At one time.")] = 30,
    idle: Annotated[
        float, typer.Option(min=0.01, max=1440, metavar="MINUTES", help="End a game after so long with no key.")
    ] = 20,
) -> None:
    """Run a class in browsers, with nothing for students to install."""
    if not find_spec("textual_serve"):
        raise InputError('serve needs the optional extra "web". In a clone of kanbanlab, run: pip install ".[web]"')
    from aiohttp import web

    from kanbanlab.classroom.assignment import read_assignment
    from kanbanlab.simulation import warmup
    from kanbanlab.tui.terminal import courtesy
    from kanbanlab.web.server import OWN_MACHINE, application
    from kanbanlab.web.site import Settings, Site

    assignment, public_url = read_assignment(file) if file else None, _origin(public_url) if public_url else None
    code = class_code(code, host, public_url)
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        raise InputError(f"cannot listen on {host}, port {port}: {error}. Try another --port.") from None
    if not warmup.is_cached():
        # Or every student's game would compile it at the same time.
        with output.progress("Compiling the engine, once"):
            warmup.compile_in_a_child()
    address, own_address = (public_url or f"http://{name}:{listener.getsockname()[1]}" for name in _names_of(host))
    try:
        site = Site(Settings(folder.resolve(), assignment, code, public_url, most_games, 60 * idle, address))
    except OSError as error:
        raise InputError(f"{folder}: cannot be used for hand-ins: {error.strerror}") from None
    output.show(f"Students open {address}")
    output.show(f"The class code is {code}" if code else "Only this machine can join. See --host.")
    output.show("Run the class from this page, and keep its link to yourself:")
    # Printed as it is, since a link that is wrapped cannot be clicked.
    print(f"{own_address}/teacher/in/{site.room.teachers_key}")
    if host not in OWN_MACHINE and not (public_url or "").startswith("https"):
        output.warn("This is plain HTTP: anyone who can watch the network can read the codes, and play as a student.")
    output.show("Ctrl+C stops the server.")
    sys.stdout.flush()
    warmup.start()
    courtesy.share_the_gil_finely()
    courtesy.keep_collections_short()
    web.run_app(application(site), sock=listener, print=None, access_log=None)


def _names_of(host: str) -> tuple[str, str]:
    """Return the server's name for students, and that for the teacher, whose link should not cross the network."""
    if host not in ("", "0.0.0.0", "::"):
        return (f"[{host}]" if ":" in host else host,) * 2
    own = "[::1]" if ":" in host else "127.0.0.1"
    # A tablet seldom knows a laptop's name. This sends nothing: it only asks which address would be used.
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect(_KEPT_FOR_EXAMPLES)
        if ":" not in host:
            return probe.getsockname()[0], own
    return socket.gethostname(), own


def class_code(given: str | None, host: str, public_url: str | None) -> str | None:
    """Return the code that visitors need, if any. There is always one if another machine could reach the server."""
    from kanbanlab.room.register import new_code, plain
    from kanbanlab.web.server import OWN_MACHINE

    if given is not None and len(plain(given).decode()) < _LEAST_CODE_LETTERS:
        raise InputError(f"--code needs at least {_LEAST_CODE_LETTERS} letters or digits, or it could be guessed")
    return given or (new_code(2) if public_url or host not in OWN_MACHINE else None)


def _origin(url: str) -> str:
    """Return a URL's origin, as a browser writes it."""
    if not re.fullmatch(r"https?://[a-z0-9.:\[\]-]+/?", url := url.strip().casefold()):
        raise InputError(f'--public-url needs an address with no path, such as https://kanban.example.edu, not "{url}"')
    return url.removesuffix("/").removesuffix(":443" if url.startswith("https") else ":80")


def prepare() -> None:
    """Compile the engine once for every account on a shared host."""
    from kanbanlab.simulation import warmup

    with output.progress("Compiling the engine"):
        place = warmup.compile_for_all()
    output.show(f"The engine is ready for all accounts, in {output.shell_word(place)}.")
