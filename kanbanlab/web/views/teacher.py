"""The teacher's page, from which the whole class is run."""

from kanbanlab.reports.html import Markup, table, tag
from kanbanlab.room.register import Visitor, joined_twice
from kanbanlab.room.room import Room
from kanbanlab.room.seasons import FINISH, SharedSeason
from kanbanlab.room.votes import predictions_in
from kanbanlab.sentences import counted
from kanbanlab.web.views import boards
from kanbanlab.web.views.frame import button, field, form, framed, is_here, joined, way_in

_IS_FINAL = "The season will run to its end with no more decisions, and that settles its marks."


def page(title: str, room: Room, address: str, code: str | None) -> str:
    projector = tag("a", "Open the projector view", href="/projector", target="_blank", class_="button")
    roster = field("A roster from Moodle or Canvas", "roster", type="file", accept=".csv,.txt", required="")
    return framed(
        f"Teacher: {title}",
        "teacher",
        tag("header", way_in(address, code), tag("div", projector, tag("div", id="names"))),
        tag("p", id="said", role="alert"),
        tag(
            "section", tag("div", id="trouble"), tag("div", id="top"), tag("div", id="actions"), tag("div", id="board")
        ),
        tag("h2", "Start something"),
        tag("div", *_starters(room), class_="starters"),
        tag("h2", "What the class has done"),
        tag("div", id="marks"),
        form("/teacher/roster", roster, tag("button", "Use this roster", class_="quiet")),
        tag("h2", "Students"),
        tag("div", id="students"),
        live="/teacher/now",
    )


def _starters(room: Room) -> list[Markup]:
    def starter(kind: str, heading: str, titles: dict[str, str], *more: Markup) -> Markup:
        options = [tag("option", words, value=name) for name, words in titles.items()]
        chooser = tag("label", tag("b", heading), tag("select", *options, name="name"))
        return form("/teacher/start", chooser, *more, button(f"Start {heading.lower()}", "kind", kind))

    def number(label: str, name: str, **attributes: object) -> Markup:
        return field(label, name, type="number", min=1, **attributes)

    def choice(label: str) -> Markup:
        return tag("label", tag("input", type="checkbox", name="choice"), label)

    catalog = room.catalog
    votes = {
        f"{name} {at}": f"{lesson.title}, step {at}"
        for name, lesson in catalog.lessons.items()
        for at in predictions_in(lesson)
    }
    tries, minutes = number("Tries", "tries", placeholder="any"), number("Minutes", "minutes", placeholder="any")
    return [
        starter("work", "A lesson", catalog.offered("work"), minutes, tries, choice("A test: hide the answers")),
        starter("vote", "A vote", votes),
        starter(
            "round", "A round", catalog.offered("round"), number("Minutes", "minutes", value=5, required=""), tries
        ),
        starter("season", "A season", catalog.offered("season"), choice("In teams")),
    ]


def parts(room: Room) -> dict[str, str]:
    actions = [
        button(words, "action", words, class_="quiet" if at else "", data_asks=_IS_FINAL if words == FINISH else "")
        for at, words in enumerate(room.actions())
    ]
    names = ("Hide names", "hide") if room.stored.shows_names else ("Show names", "show")
    return {
        "names": form("/teacher/do", button(f"{names[0]} on the projector", "names", names[1], class_="quiet")),
        "trouble": _trouble(room),
        "top": boards.headline(room),
        "actions": form("/teacher/do", *actions),
        "board": boards.board(room, with_names=True),
        "marks": _marks(room),
        "students": _students(room),
    }


def _trouble(room: Room) -> Markup:
    said = [tag("p", room.problem, role="alert")] if room.problem else []
    if trouble := room.trouble:
        words = "Work is kept in memory until it can be saved. Make room on the disk, and do not stop the server."
        said.append(tag("p", f"{trouble.rstrip('.')}. {words}", role="alert"))
    if room.preparing:
        title, share = room.preparing
        said.append(tag("p", f"Preparing {title}… ", tag("progress", **({"value": share} if share else {}))))
    return joined(said)


def _marks(room: Room) -> Markup:
    def way_back(place: int | None) -> Markup:
        if place == room.stored.current:
            return tag("b", "now")
        return form(
            "/teacher/do", button("Take the class there", "turn_to", "" if place is None else place, class_="quiet")
        )

    rows: list[list[object]] = [
        [
            f"{one.stored.title} ({one.stored.kind}, {one.stored.began.astimezone():%d %b %H:%M})".replace(
                "work, ", ""
            ),
            tag("a", "Marks", href=f"/teacher/marks/{place}"),
            tag("a", "Debrief", href=f"/teacher/debrief/{place}", target="_blank"),
            way_back(place),
        ]
        for place, one in reversed(list(enumerate(room.activities)))
    ]
    listed = len(room.class_list.students)
    roster = tag("p", f"The marks go into your roster of {counted(listed, 'student')}." if listed else "")
    return joined([table([], [*rows, ["The whole course, with no marks", "", "", way_back(None)]]), roster])


def _students(room: Room) -> Markup:
    twice, rows = joined_twice(room.register.everyone), {one.id for one in room.class_list.students}
    done_twice = room.current.done_twice if room.current else set()
    visitors = sorted(room.register.everyone, key=lambda one: (one.name.casefold(), one.entry.number))

    def flag(visitor: Visitor) -> str:
        if visitor in twice:
            return f"joined twice (as number {visitor.entry.number})"
        return "not picked from the roster" if rows and visitor.entry.row not in rows else ""

    lines: list[list[object]] = [
        [
            tag("span", visitor.name, " ", tag("b", flag(visitor), class_="flag")),
            visitor.sender.alias,
            _where(room, visitor),
            form("/teacher/student", *_help_for(room, visitor, visitor in done_twice)),
        ]
        for visitor in visitors
    ]
    joined_rows = {visitor.entry.row for visitor in visitors}
    absent = "; ".join(one.name for one in room.class_list.students if one.id not in joined_rows)
    count = tag("p", f"{sum(map(is_here, visitors))} here, of {len(visitors)} who have joined.")
    listing = [table(["Name", "On the projector", "Where", ""], lines)] if lines else []
    return joined([count, *listing, tag("p", f"Not joined yet: {absent}." if absent else "")])


def _where(room: Room, visitor: Visitor) -> str:
    said = [visitor.place or ("here" if is_here(visitor) else "away")]
    if room.vote and visitor.id in room.vote.stored.votes:
        said.append("has voted")
    if activity := room.current:
        said.append("not counted" if visitor.id in activity.stored.set_aside else activity.state_of(visitor))
    if isinstance(activity, SharedSeason) and activity.stored.in_teams:
        said.append(f"team {team.name}" if (team := activity.team_of(visitor)) else "in no team")
    return ", ".join(filter(None, said))


def _help_for(room: Room, visitor: Visitor, has_done_it_twice: bool) -> list[Markup]:
    offers = {"code": "New code"}
    if room.current and room.current.is_final_for(visitor):
        offers["reopen"] = "Undo the hand-in"
    if room.current and visitor.id in room.current.stored.set_aside:
        offers["count"] = "Count it"
    elif has_done_it_twice:
        offers["set-aside"] = "Do not count this work"
    return [button(words, "help", f"{action} {visitor.id}", class_="quiet") for action, words in offers.items()]
