"""The page for the whole room to see. It has no control and no link, and shows names only if the teacher asks."""

from kanbanlab.reports.html import tag
from kanbanlab.room.room import Room
from kanbanlab.web.views import boards
from kanbanlab.web.views.frame import framed, is_here, joined, way_in


def page(title: str) -> str:
    return framed(title, "projector", tag("header", id="top"), tag("main", id="board"), live="/projector/now")


def parts(room: Room, address: str, code: str | None) -> dict[str, str]:
    here = sum(map(is_here, room.register.everyone))
    is_at_the_start = not room.vote and (not room.current or room.current.stored.kind == "work")
    board = boards.board(room, room.stored.shows_names)
    if is_at_the_start:
        count = tag("p", f"{here} here", class_="question")
        return {
            "top": boards.headline(room),
            "board": joined([way_in(address, code), *([count, board] if here else [])]),
        }
    # It stays in a corner, for those who come late.
    return {"top": joined([boards.headline(room), way_in(address, code)]), "board": board}
