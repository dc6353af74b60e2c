"""Breaks a text into lines as the screen does."""

from rich.console import Console
from rich.text import Text

_CONSOLE = Console()


def wrap(text: str, width: int) -> list[str]:
    """Wrap by cells and not by letters, as an East Asian letter takes two."""
    return [line.plain.rstrip() for line in Text(text).wrap(_CONSOLE, max(1, width))] if text else []
