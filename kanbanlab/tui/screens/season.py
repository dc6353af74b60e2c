"""A season: its briefing, the live floor with its history, and the closing page."""

import time
from copy import copy
from functools import partial

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.timer import Timer
from textual.widgets import Static

from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.still_views import ready_view
from kanbanlab.game.floor.view import Dials
from kanbanlab.game.seasons.managed import ManagedRun
from kanbanlab.game.seasons.mistakes import Mistake, dearest_mistake
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.game.seasons.times import span
from kanbanlab.game.typed_number import TypedNumber
from kanbanlab.tui import keys, look
from kanbanlab.tui.content import season_plots, season_text
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.prompt import Prompt
from kanbanlab.tui.screens.reader import Reader
from kanbanlab.tui.widgets.bars import Rule, TitleBar, Words
from kanbanlab.tui.widgets.canvas import width_of
from kanbanlab.tui.widgets.chart import Chart
from kanbanlab.tui.widgets.floor.widget import Floor
from kanbanlab.tui.widgets.illustrations import StillFloor
from kanbanlab.tui.widgets.trends import Trends

# The whole floor changes in each frame of a season, so it has fewer of them than a run has.
_FRAMES_PER_SECOND = 4
_RESUMING_FRAME, _LONGEST_FRAME = 0.001, 1.5
# The title, the lever, the news and the keys.
_OTHER_ROWS = 6
_TEXT_WIDTH = 100
_ROWS_FOR_A_CHART, _ROWS_FOR_TRENDS = 6, 4
_BOOKS, _BRIEFING = keys.DETAILS.saying("money"), keys.DATA_SHEET
_LUCK = "Any word or number gives a season with new timing. Friends who type the same one get the same season."


class SeasonPage(Page):
    """Whoever opens it can read `play.stage` and `play.stars` once it has closed."""

    DEFAULT_CSS = """
    SeasonPage Horizontal { height: 1fr; }
    SeasonPage Chart, SeasonPage Trends { width: 1fr; height: 1fr; }
    SeasonPage Trends { max-width: 80; }
    SeasonPage #news { height: 3; padding: 0 1; }
    """

    def __init__(self, options: Options, play: SeasonPlay) -> None:
        super().__init__(options)
        self.play = play
        self._title, self._floor, self._lever = TitleBar(play.season.title), Floor(self._click), Rule()
        self._chart, self._trends, self._news = Chart(), Trends(), Words(id="news")
        self._preview = StillFloor()
        self._history, self._text = Horizontal(self._chart, self._trends), Static(classes="text")
        # 0 is the floor. The others give the room to the chart: of the lead, and of the cash itself.
        self._view = 0
        self._text_of: object = None
        # For each finished play. It is None while the replays go on.
        self._mistakes: dict[ManagedRun, Mistake | None] = {}
        self._timer: Timer | None = None
        self._last_frame = self._last_chart = 0.0

    def compose(self) -> ComposeResult:
        yield from (self._title, self._floor, self._lever, self._history, self._news, self._text)
        yield from (self._preview, self.key_bar)

    @property
    def words(self) -> str:
        return self.play.season.rules.brief

    @property
    def typing(self) -> TypedNumber:
        return self.play

    def controls(self) -> Controls:
        play = self.play
        luck: Controls = {keys.NEW_LUCK: self._ask_for_a_word} if play.may_choose_luck else {}
        rules: Controls = {_BRIEFING: lambda: self._read(play.season.title, season_text.rules_and_data(play))}
        if play.stage == "briefing":
            return {keys.GO_ON: play.start, **luck, **rules}
        if play.stage == "resuming":
            return {}
        pages: Controls = {
            keys.SWITCH_CHART: self._switch_view,
            _BOOKS: lambda: self._read("The money", season_text.books(play)),
            **rules,
        }
        if play.stage == "closed":
            again: Controls = {keys.PLAY_AGAIN: play.again} if play.may_play_again else {}
            return {keys.GO_ON: self.back} | again | luck | pages
        return {
            **pages,
            **keys.typing(play),
            keys.PICK_KNOB: partial(play.once_typed, play.choose),
            keys.TURN_KNOB: partial(play.once_typed, play.turn),
            keys.GO_ON: partial(play.once_typed, play.order) if play.is_deciding else play.pause_or_go_on,
            keys.DROP_DRAFT: play.drop_draft,
            keys.PAUSE: (lambda: None) if play.is_deciding else play.pause_or_go_on,
            keys.SPEED: play.change_speed,
            keys.SCROLL_LINE: self._floor.scroll_by,
        }

    def offered(self) -> list[Key]:
        play, last = self.play, [keys.HELP, keys.BACK]
        if play.stage != "running":
            return [
                key.saying("begin") if key == keys.GO_ON and play.stage == "briefing" else key
                for key in self.controls()
            ] + last
        if play.is_deciding:
            return [keys.GO_ON.saying("pay"), keys.DROP_DRAFT, keys.PICK_KNOB, keys.TURN_KNOB, keys.TYPE, *last]
        pause = keys.PAUSE.saying("go" if play.paused else "pause")
        pick = [keys.PICK_KNOB] if len(play.season.levers) > 1 else []
        if not play.has_own_clock:
            return [*pick, keys.TURN_KNOB, keys.SWITCH_CHART, _BOOKS, _BRIEFING, keys.BACK]
        return [pause, *pick, keys.TURN_KNOB, keys.SPEED, keys.SWITCH_CHART, _BOOKS, _BRIEFING, keys.BACK]

    def leave(self) -> None:
        self.play.save()

    def tick(self, seconds: float) -> None:
        self.play.tick(seconds)
        self.show()

    def draw(self) -> None:
        play, stage = self.play, self.play.stage
        self._keep_time()
        self._title.show(season_text.status(play))
        self._floor.display = stage == "running" and not self._view
        self._lever.display = self._news.display = self._trends.display = stage == "running"
        self._history.display = stage in ("running", "closed")
        self._text.display = stage in ("briefing", "closed")
        if stage == "running":
            self._draw_floor()
        elif stage == "closed":
            self._chart.display = True
            self._chart.show(season_plots.cash_plot(play, self._view != 2, with_marks=True))
            self._look_for_the_mistake()
        mistake = self._mistakes.get(play.own)
        if self._text.display and self._text_of != (shown := (stage, play.own, mistake)):
            self._text_of = shown
            self._text.update(season_text.closing(play, mistake) if stage == "closed" else season_text.briefing(play))
        self._draw_preview()

    def _look_for_the_mistake(self) -> None:
        play, own = self.play, self.play.own
        if own not in self._mistakes:
            self._mistakes[own] = None
            # A copy, since the player may begin again while the replays go on.
            work = partial(dearest_mistake, copy(play), self.jobs.cancel)
            self.jobs.run(work, partial(self._mistakes.__setitem__, own), self.notify)

    def _draw_preview(self) -> None:
        """Draw the line, under the briefing."""
        play, (width, height) = self.play, self.app.size
        self._preview.display = False
        if play.stage == "briefing":
            line, options = play.season.line, self.app.console.options.update_width(min(width, _TEXT_WIDTH) - 2)
            plan, lines = floor_plan(line), self.app.console.render_lines(season_text.briefing(play), options)
            self._preview.scene = plan, ready_view(line, plan, play.own.wanted)
            self._preview.fill(width, height - len(lines) - 2)

    def _draw_floor(self) -> None:
        play, (width, height) = self.play, self.app.size
        rows = height - _OTHER_ROWS
        if not self._view:
            spare = max(_ROWS_FOR_TRENDS, rows // 5)
            dials = Dials(play.own.wanted | play.draft, play.chosen, play.typed)
            rows -= self._floor.show(play.camera.plan, play.camera.view(), width, rows - spare, dials)
        caption = season_text.lever_line(play)
        room, lead = width - 5 - width_of(caption), season_text.lead(play)
        while lead and width_of(lead) >= room:
            lead.pop()
        self._lever.show([*caption, (f" {'─' * (room - width_of(lead))}", look.FAINT), *lead] if lead else caption)
        self._news.show(season_text.latest_news(play))
        each = span(play.season, play.season.rules.period).removeprefix("1 ")
        self._trends.show(f"each {each}", season_plots.trends(play))
        self._chart.display = rows >= _ROWS_FOR_A_CHART
        if play.is_still or time.monotonic() - self._last_chart >= 1 / self.options.charts_per_second:
            self._last_chart = time.monotonic()
            self._chart.show(season_plots.cash_plot(play, self._view != 2, with_marks=False))

    def _keep_time(self) -> None:
        """Start or stop the timer. While nothing moves there is no timer, so a paused season costs nothing."""
        if not (self.play.moving and self.is_current):
            self._last_frame = 0.0
        elif not self._timer and self.options.clock_runs:
            self._last_frame = self._last_frame or time.monotonic()
            wait = 1 / min(_FRAMES_PER_SECOND, self.options.frames_per_second)
            self._timer = self.set_timer(_RESUMING_FRAME if self.play.stage == "resuming" else wait, self._frame)

    def _frame(self) -> None:
        now, last, self._timer = time.monotonic(), self._last_frame, None
        if last and not self.jobs.cancel.is_set():
            self._last_frame = now
            self.play.tick(min(now - last, _LONGEST_FRAME))
        self.show()

    def _read(self, heading: str, content: RenderableType) -> None:
        self.open(Reader(self.options, heading, content))

    def _switch_view(self) -> None:
        self._view = (max(self._view, self.play.stage == "closed") + 1) % 3
        self._last_chart = 0.0

    def _click(self, knob: str, steps: int) -> None:
        self.play.once_typed(self.play.take, knob, steps)

    def _ask_for_a_word(self) -> None:
        def take(word: str) -> None:
            self.play.again(word)
            prompt.back()

        prompt = Prompt(self.options, "A new season", _LUCK, take)
        self.open(prompt)
