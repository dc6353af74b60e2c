"""Colours. Everything is drawn in the terminal's named colours, which each theme maps to its own."""

from rich.terminal_theme import TerminalTheme
from textual.color import Color
from textual.theme import Theme

FAINT = "bright_black"
# The colour of the screen itself.
DARK = "black"
GOOD = "green"
BAD = "red"
WARN = "yellow"
PLAYER = "cyan"
OPTIMIZER = "magenta"
KEY = "bold cyan"
# On the floor, a colour means one thing.
CARD, CONTAINER, OPENED, CHOSEN = "bold", "cyan", "dim cyan", "bold reverse"
STATES = {
    "working": GOOD,
    "starved": WARN,
    "no_card": "blue",
    "setup": "magenta",
    "changeover": "magenta",
    "down": BAD,
    "no_parts": BAD,
    "no_resource": "white",
    "off": FAINT,
}
FATES = {"open": f"bold {WARN}", "served": GOOD, "late": f"bold reverse {WARN}", "lost": f"bold reverse {BAD}"}


def _palette(background: str, foreground: str, faint: str, colours: str) -> TerminalTheme:
    """Return a terminal's theme. `colours` are red, green, yellow, blue, magenta and cyan."""
    middle = [Color.parse(colour).rgb for colour in colours.split()]
    back, fore = Color.parse(background).rgb, Color.parse(foreground).rgb
    return TerminalTheme(back, fore, [back, *middle, fore], [Color.parse(faint).rgb, *middle, fore])


def _theme(name: str, background: str, foreground: str, accent: str) -> Theme:
    return Theme(name, accent, foreground=foreground, background=background, surface=background, dark=name == "dark")


# Each colour is one of the 256 that most terminals have, so that none is rounded into another.
DARK_PALETTE = _palette("#121212", "#e4e4e4", "#949494", "#ff5f5f #5fd787 #ffd75f #5f87ff #ff87ff #5fd7ff")
LIGHT_PALETTE = _palette("#ffffff", "#1c1c1c", "#6c6c6c", "#d70000 #008700 #af5f00 #0000d7 #af00af #005faf")
THEMES = (_theme("dark", "#121212", "#e4e4e4", "#5fd7ff"), _theme("light", "#ffffff", "#1c1c1c", "#005faf"))
