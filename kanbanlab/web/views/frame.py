"""What all the server's pages are made of. They load nothing from any other host."""

import time
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import urlencode

import segno

from kanbanlab.reports.html import PAGE_STYLE, Markup, tag
from kanbanlab.room.register import Visitor

_HEAD = f"""<!DOCTYPE html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>{PAGE_STYLE}</style><link rel="stylesheet" href="/own/pages.css">"""
# A browser that has been silent for longer has gone. One in a hidden tab may ask only once a minute.
_SECONDS_OF_SILENCE = 8


def framed(title: str, kind: str, *body: Markup, live: str = "", head: str = "") -> str:
    """Return a whole page. `kind` is its class in the style sheet, and `live` is where its parts come from."""
    scripts = '<script src="/own/live.js" defer></script>' if live else ""
    return "\n".join([_HEAD + scripts + head, tag("title", title), tag("body", *body, class_=kind, data_live=live)])


def notice(words: str) -> str:
    return framed("kanbanlab", "door", tag("h1", "kanbanlab"), tag("p", words), tag("a", "To the class", href="/"))


def joined(parts: Iterable[Markup]) -> Markup:
    return Markup("".join(parts))


def field(label: str, name: str, **attributes: object) -> Markup:
    return tag("label", label, tag("input", name=name, **attributes))


def form(to: str, *inside: Markup, **attributes: object) -> Markup:
    return tag("form", *inside, method="post", action=to, **attributes)


def button(words: object, name: str, value: object, **attributes: object) -> Markup:
    return tag("button", words, name=name, value=value, **attributes)


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02} left" if minutes < 100 else f"{minutes / 60:.0f} hours left"


def is_here(visitor: Visitor) -> bool:
    return bool(visitor.place) or (bool(visitor.seen_at) and time.monotonic() - visitor.seen_at < _SECONDS_OF_SILENCE)


@lru_cache(8)
def way_in(address: str, code: str | None) -> Markup:
    """Return the address and the class code, and a QR code that holds both."""
    link = f"{address}/?{urlencode({'code': code})}" if code else address
    picture = Markup(segno.make_qr(link, "M").svg_inline(omitsize=True, border=2, light="white"))
    words = tag("p", "Class code ", tag("b", code)) if code else tag("p", "Only this machine can join: see --host.")
    return tag("div", picture, tag("div", tag("p", "Join at ", tag("b", address)), words), class_="way-in")
