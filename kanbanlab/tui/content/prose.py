"""A lesson's or a scenario's own words, as text for the screen."""

from rich.text import Text

from kanbanlab.course.glossary import STARRED


def prose(text: str, style: str = "") -> Text:
    """Style a lesson's text. Single line ends are spaces, and *starred* terms stand out. It is never markup."""
    paragraphs = [" ".join(paragraph.split()) for paragraph in text.split("\n\n")]
    styled = Text(style=style)
    for number, piece in enumerate(STARRED.split("\n\n".join(paragraphs))):
        styled.append(piece, "bold yellow" if number % 2 else "")
    return styled
