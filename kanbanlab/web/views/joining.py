"""The pages on which a student says who they are."""

from collections import Counter

from kanbanlab.classroom.sites import Sender
from kanbanlab.reports.html import tag
from kanbanlab.room.register import MOST_NAME_LETTERS
from kanbanlab.web.views.frame import button, field, form, framed


def page(title: str, code: str | None, has_a_list: bool, problem: str) -> str:
    """Return the first page. `code` is what the class code's field begins with, or None if no code is needed."""
    fields = [] if code is None else [field("Class code", "code", value=code, required="", autocomplete="off")]
    how = {"placeholder": "Or leave it empty, and pick it"} if has_a_list else {"required": ""}
    fields.append(field("Your name", "name", maxlength=MOST_NAME_LETTERS, **how))
    return framed(
        title,
        "door",
        tag("h1", title),
        tag("p", problem, role="alert"),
        form("/join", *fields, tag("button", "Join")),
        tag("h3", "Have you played here before?"),
        form(
            "/return",
            field(
                "Personal code", "personal", required="", autocomplete="off", placeholder="Your teacher can give one"
            ),
            tag("button", "Go on with my game", class_="quiet"),
        ),
    )


def who_are_you(title: str, code: str, typed: str, listed: list[Sender]) -> str:
    namesakes = Counter(one.name for one in listed)
    names = [
        button(one.name if namesakes[one.name] == 1 else f"{one.name} (number {one.id})", "row", one.id, class_="quiet")
        for one in sorted(listed, key=lambda one: one.name.casefold())
    ]
    hidden = tag("input", type="hidden", name="code", value=code)
    own_name = field("I am not on the list. My name is", "name", value=typed, required="", maxlength=MOST_NAME_LETTERS)
    return framed(
        title,
        "door",
        tag("h1", "Who are you?"),
        form("/join", hidden, *names, class_="choices"),
        form("/join", hidden, own_name, button("Join", "row", "")),
    )
