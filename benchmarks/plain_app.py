"""The peer of the game's screens: the plainest Textual app that animates eight rows and opens a page."""

import random

from rich.text import Text
from textual.app import App
from textual.screen import Screen
from textual.widgets import Static


class Page(Screen):
    def compose(self):
        yield Static("choose a setting\n" * 22)


class Plain(App):
    def compose(self):
        yield Static("r run")

    def on_key(self, event):
        if event.key == "r":
            self.set_interval(1 / 8, self.frame)
        elif event.key == "question_mark":
            self.push_screen(Page())
        elif event.key == "q":
            self.pop_screen()

    def frame(self):
        cells = [(random.choice(["□□■ ", "■■□ "]), random.choice(["cyan", "green"])) for _ in range(8 * 20)]
        self.screen_stack[0].query_one(Static).update(Text.assemble(*cells))


if __name__ == "__main__":
    Plain().run()
