"""The server's pages. They load nothing from any other host."""

from kanbanlab.reports.html import Markup, tag
from kanbanlab.web.visitors import MOST_NAME_LETTERS

_HEAD = """<!DOCTYPE html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<link rel="stylesheet" href="/own/page.css">"""
_TERMINAL = """<link rel="stylesheet" href="/static/css/xterm.css">
<script src="/static/js/textual.js"></script><script src="/own/page.js" defer></script>"""
_CLASS_CODE = Markup('<label>Class code <input name="code" required autocomplete="off"></label>')
_NAME = Markup(f'<label>Your name <input name="name" required maxlength="{MOST_NAME_LETTERS}"></label>')
_PERSONAL_CODE = Markup('<label>Personal code <input name="personal" required autocomplete="off"></label>')
# A tablet's own keyboard has none of these.
_KEYS = {"←": "ArrowLeft", "↑": "ArrowUp", "↓": "ArrowDown", "→": "ArrowRight", "enter": "Enter"}


def _page(title: str, *body: Markup, head: str = "") -> str:
    return "\n".join([_HEAD + head, tag("title", title), tag("body", *body), "</html>"])


def joining(title: str, needs_code: bool, problem: str = "") -> str:
    new = [*([_CLASS_CODE] if needs_code else []), _NAME, tag("button", "Join")]
    return _page(
        title,
        tag(
            "main",
            tag("h1", title),
            tag("p", problem, role="alert"),
            tag("form", *new, method="post", action="/join"),
            tag("h2", "Have you played here before?"),
            tag("form", _PERSONAL_CODE, tag("button", "Go on with my game"), method="post", action="/return"),
        ),
    )


def notice(title: str, words: str) -> str:
    return _page(title, tag("main", tag("h1", title), tag("p", words), tag("a", "Try again", href="/")))


def game(title: str, name: str, personal_code: str, socket_url: str) -> str:
    code = tag("span", " ", tag("b", personal_code, id="personal"), " opens your game on any device. Keep it secret.")
    bar = tag(
        "header",
        tag("span", name),
        tag("details", tag("summary", "Personal code"), code),
        tag("nav", *(tag("button", shown, data_key=key, aria_label=key) for shown, key in _KEYS.items())),
        tag("form", tag("button", "Sign out"), method="post", action="/leave"),
    )
    ended = tag(
        "p", "This game has ended, and your progress is saved. ", tag("a", "Go on playing", href="/"), id="ended"
    )
    terminal = tag("div", id="terminal", class_="textual-terminal", data_session_websocket_url=socket_url)
    return _page(title, bar, tag("p", "Starting the game…", id="starting"), ended, terminal, head=_TERMINAL)
