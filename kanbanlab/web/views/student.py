"""A student's page: their game, and over it whatever the room asks of them."""

from kanbanlab.reports.html import Markup, tag
from kanbanlab.room.register import MOST_NAME_LETTERS, Visitor
from kanbanlab.room.room import Room
from kanbanlab.room.seasons import SharedSeason
from kanbanlab.room.votes import Vote
from kanbanlab.web.views.frame import button, clock, field, form, framed, joined

FULL = "All the games are in use just now. Yours will start as soon as one is free."
_SCRIPTS = '<link rel="stylesheet" href="/own/game.css"><script src="/own/game.js" defer></script>'
_TERMINAL = '<link rel="stylesheet" href="/static/css/xterm.css"><script src="/static/js/textual.js"></script>'


def page(title: str, visitor: Visitor, personal_code: str, socket_url: str) -> str:
    """Return the page. With no `socket_url` it starts no game."""
    menu = tag(
        "div",
        tag("p", f"The projector calls you {visitor.sender.alias}."),
        tag("p", "Your personal code is ", tag("b", personal_code, id="personal"), "."),
        tag("p", "It opens your game on any device, so keep it secret. Write it down before you sign out."),
        form("/leave", tag("button", "I have the code. Sign out"), data_leaves=""),
    )
    terminal = tag("div", id="terminal", class_="textual-terminal", data_session_websocket_url=socket_url)
    ended = tag("p", tag("span"), " ", tag("a", "Go on playing", href="/"), id="ended")
    game = [
        terminal,
        tag("div", id="words"),
        tag("nav", id="pad"),
        tag("p", "Starting the game…", id="starting"),
        ended,
    ]
    return framed(
        title,
        "playing",
        tag(
            "header",
            tag("details", tag("summary", f"{visitor.name} ({visitor.sender.alias})"), menu),
            tag("b", id="status"),
        ),
        tag("main", *(game if socket_url else [])),
        tag("section", tag("div", id="asked"), tag("div", id="typed"), tag("p", id="said", role="alert"), id="panel"),
        live="/now",
        head=_SCRIPTS + (_TERMINAL if socket_url else ""),
    )


def parts(room: Room, visitor: Visitor, is_full: bool) -> dict[str, str]:
    """Return the parts of the page. A field to type in has its own, so that no other change wipes it."""
    activity, asked, typed = room.current, Markup(""), Markup("")
    status = clock(left) if activity and (left := activity.seconds_left) is not None else ""
    season = activity if isinstance(activity, SharedSeason) and activity.stored.in_teams else None
    if season and (team := season.team_of(visitor)):
        status = f"Team {team.number}: {team.name}"
    if room.vote:
        asked = _vote(room.vote, visitor)
    elif season and season.stored.is_open and not season.team_of(visitor):
        teams = [button(team.name, "team", team.name, class_="quiet") for team in season.stored.teams]
        asked = joined([tag("h1", "Join a team"), form("/team", *teams, class_="choices")])
        name = field("Name of a new team", "team", required="", maxlength=MOST_NAME_LETTERS)
        typed = form("/team", name, tag("button", "Make this team"))
    elif activity and not activity.stored.is_open and not activity.admits(visitor):
        asked = joined([tag("h1", activity.stored.title), tag("p", "This is over, and your teacher has your work.")])
    elif is_full:
        asked = tag("p", FULL)
    return {"status": tag("span", status), "asked": asked, "typed": typed}


def _vote(vote: Vote, visitor: Visitor) -> Markup:
    own, right = vote.stored.votes.get(visitor.id), vote.right_answer
    question = tag("p", vote.question)
    if vote.stored.stage != "run":
        options = [
            button(option.text, "option", number, class_="quiet", aria_pressed=str(number == own).lower())
            for number, option in enumerate(vote.step.options, 1)
        ]
        said = "You can change your vote until the run begins." if own else ""
        return joined([tag("h1", "Vote"), question, form("/vote", *options, class_="choices"), tag("p", said)])
    said = f"You said: {vote.step.answer_text(own)}" if own else "You did not vote."
    if right is None:
        return joined([tag("h1", "Look at the projector"), question, tag("p", tag("b", said))])
    verdict = "You were right" if own == right else f"In fact: {vote.step.answer_text(right)}"
    return joined([tag("h1", verdict), tag("p", tag("b", said)), tag("p", vote.why)])
