"""HTML in which all is text unless it is marked as markup."""

from html import escape


class Markup(str):
    """Already escaped."""


def tag(name: str, *inside: object, **attributes: object) -> Markup:
    """Return an HTML element. `class_` gives the attribute "class", and `text_anchor` gives "text-anchor"."""
    written = "".join(f' {key.strip("_").replace("_", "-")}="{escape(str(at))}"' for key, at in attributes.items())
    content = "".join(part if isinstance(part, Markup) else escape(str(part)) for part in inside)
    return Markup(f"<{name}{written}>{content}</{name}>")


def table(headings: list[str], rows: list[list[object]]) -> Markup:
    head = tag("tr", *(tag("th", heading) for heading in headings))
    return tag("table", head, *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
