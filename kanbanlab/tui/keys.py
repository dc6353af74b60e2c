"""Every key of the game, declared once. The screens' controls, the key bar and the help page are made from these."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from rich.style import Style
from rich.text import Text

from kanbanlab.game.typed_number import TypedNumber

_SYMBOLS = {"←": "left", "↑": "up", "↓": "down", "→": "right", "+": "plus", "-": "minus"}
_SYMBOLS |= {"[": "left_square_bracket", "]": "right_square_bracket", "<": "less_than_sign", ">": "greater_than_sign"}


@dataclass(frozen=True)
class Key:
    # As the player sees it named, and the words beside that in the key bar.
    shown: str = field(compare=False)
    label: str = field(compare=False)
    # Textual's names for the key, with spaces between.
    presses: str
    # Its line in the help page, if it has one.
    help: str = ""
    # Where the presses do different things: what each one gives to the key's handler.
    values: tuple[object, ...] = ()

    def saying(self, label: str) -> "Key":
        """Return the same key, with other words in the key bar."""
        return replace(self, label=label)

    @property
    def taps(self) -> dict[str, str]:
        """What can be tapped in its name, each with its press: "←→" has two. A range such as "1-5" has none."""
        presses = self.presses.split()
        if symbols := {symbol: _SYMBOLS[symbol] for symbol in self.shown if _SYMBOLS.get(symbol) in presses}:
            return symbols
        return {} if "-" in self.shown else {self.shown: presses[0]}


Controls = dict[Key, Callable[..., object]]


def press(controls: Controls, pressed: str) -> bool:
    """Call the first handler for this press. False if there is none."""
    for key, handler in controls.items():
        if pressed in (presses := key.presses.split()):
            handler(*key.values[presses.index(pressed) :][:1])
            return True
    return False


def pressing(pressed: str, text: Text) -> Text:
    """Return the text, made so that a click on it is a press of this key."""
    text.stylize(Style(meta={"press": pressed}))
    return text


# Tuning.
PICK_KNOB = Key("↑↓", "choose", "up down shift+tab tab", "choose a setting", (-1, 1, -1, 1))
TURN_KNOB = Key("←→", "change", "left right pagedown pageup", "change it (page keys: by ten)", (-1, 1, -10, 10))
TYPE = Key("0-9", "type", " ".join("0123456789"), "type a value for it", tuple("0123456789"))
ERASE = Key("backspace", "erase", "backspace")
RUN = Key("r", "watch", "r", "watch a run, then get a score")
SCORE = Key("enter", "try it", "enter", "try it, and then go on")
APPLY_TO_ALL = Key("*", "all", "asterisk", "give its value to all like it")
UNDO = Key("u", "undo", "u", "go back through your tries")

# Watching a run.
PAUSE = Key("space", "pause", "space", "pause the run")
STEP = Key(".", "step", "full_stop s", "go on by one event")
SPEED = Key("+/-", "speed", "plus equals_sign minus underscore", "play faster or slower", (1, 1, -1, -1))
SKIP = Key("e", "skip to end", "e end", "skip to the end of the run")
SCROLL_LINE = Key(
    "[ ]",
    "scroll",
    "left_square_bracket right_square_bracket left_curly_bracket right_curly_bracket",
    "scroll a long line ({ }: far)",
    (-1, 1, -6, 6),
)

# Around the bench.
OPTIMIZE = Key("o", "optimizer", "o", "let the optimizer try")
RACE = Key("m", "race", "m", "race six search methods")
COACH = Key("a", "coach", "a", "ask the coach about the cards")
TRIES = Key("t", "tries", "t", "list your tries")
EXPORT = Key("x", "export", "x", "export your tries as CSV")
DETAILS = Key("d", "details", "d", "every figure of this design")
SWITCH_CHART = Key("c", "chart", "c", "swap the picture for a chart")
DATA_SHEET = Key("i", "data", "i", "read the data sheet")
FACTS = Key("f", "facts", "f", "see which numbers are assumed")
WORST = Key("w", "worst", "w", "replay the worst stretch")

# In a replay.
STEP_EITHER_WAY = Key("←→", "step", "left right comma full_stop", values=(-1, 1, -1, 1))
LEAP = Key("↑↓", "leap", "up down pageup pagedown", values=(1, -1, 1, -1))
REWIND = Key("r", "rewind", "r home e end", values=(-1000, -1000, 1000, 1000))

# In a lesson.
HINT = Key("h", "hint", "h", "in a lesson: get a hint")
NEXT = Key("n", "next", "n", "in a lesson: the next step")
PREVIOUS = Key("b", "back", "b", "in a lesson: the step before")
ANSWER = Key("1-5", "answer", "1 2 3 4 5", values=(1, 2, 3, 4, 5))
PICK_OPTION = Key("↑↓ enter", "choose", "up down", values=(-1, 1))
CORRECT = Key("u", "change the answer", "u")
TUNE_AGAIN = Key("t", "tune again", "t")
SHOW_PAR = Key("p", "show the best design", "p")

# At a verdict.
REPLAY = Key("r", "replay both", "r")
ADOPT = Key("a", "take its design", "a")

# In a season.
DROP_DRAFT = Key("u", "undo", "u backspace")
PLAY_AGAIN = Key("r", "play again", "r")
NEW_LUCK = Key("w", "new season", "w")

# In the editor.
BUILD = Key("b", "edit", "b", "edit your own plant")
PICK_CELL = Key(
    "↑↓←→",
    "choose",
    "up down left right shift+tab tab pageup pagedown",
    values=((-1, 0), (1, 0), (0, -1), (0, 1), (0, -1), (0, 1), (-10, 0), (10, 0)),
)
EDIT = Key("enter", "edit", "enter")
CLEAR = Key("delete", "clear", "backspace delete")
ADD_ROW = Key("a", "add", "a insert")
REMOVE_ROW = Key("x", "remove", "x")
SHIFT_ROW = Key("<>", "move", "less_than_sign greater_than_sign shift+up shift+down", values=(-1, 1, -1, 1))
SAVE = Key("s", "save", "s")
DISCARD = Key("d", "discard and leave", "d")
STAY = Key("c", "carry on", "c escape")

# In a menu.
PICK_OFFER = Key("↑↓←→", "choose", "up down left right", values=("up", "down", "left", "right"))
HAND_IN = Key("s", "hand in", "s")

# Anywhere.
GO_ON = Key("enter", "go on", "enter")
SCROLL_TEXT = Key("↑↓", "scroll", "up down", values=(-1, 1))
ESCAPE = Key("esc", "back", "escape")
GLOSSARY = Key("g", "glossary", "g", "open the glossary")
HELP = Key("?", "help", "question_mark f1")
# Esc takes 600 ms under tmux, so q is the way back that screens advertise.
BACK = Key("q", "back", "q escape", "go back")
QUIT = Key("Ctrl+C", "quit", "ctrl+c")

IN_HELP = [key for key in list(globals().values()) if isinstance(key, Key) and key.help]


def typing(number: TypedNumber) -> Controls:
    """Return the keys for typing a number. With nothing typed, backspace and escape are left for other uses."""
    return {TYPE: number.type} | ({ERASE: number.erase, ESCAPE: number.forget} if number.typed else {})
