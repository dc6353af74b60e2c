"""The optimizer's turn: the search as a show, then the verdict."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from kanbanlab.game.contest import Contest
from kanbanlab.reports.results import side_by_side
from kanbanlab.tui import keys, look
from kanbanlab.tui.content import contest_plots
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.duel import DuelPage
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.reader import Reader
from kanbanlab.tui.widgets.bars import GoalLine, TitleBar, Words
from kanbanlab.tui.widgets.chart import Chart
from kanbanlab.tui.widgets.contest_board import ContestBoard
from kanbanlab.tui.widgets.two_floors import TwoFloors
from kanbanlab.tui.wrapping import wrap

_HEIGHT_FOR_FLOORS_AND_CHARTS = 34
# The title, the goal and the keys.
_FIXED_ROWS = 3


class ContestPage(Page):
    def __init__(self, options: Options, contest: Contest) -> None:
        super().__init__(options)
        self.contest = contest
        self._title_bar, self._board = TitleBar(contest.scenario.title), ContestBoard(contest)
        self._fresh_luck = Words(id="fresh-luck")
        self._candidates, self._progress = Chart(), Chart()
        self._floors, self._charts = TwoFloors(), Horizontal(self._candidates, self._progress)
        self._charts_in_front = False

    def compose(self) -> ComposeResult:
        yield self._title_bar
        yield GoalLine(self.contest.scenario)
        yield self._board
        yield self._fresh_luck
        yield self._floors
        yield self._charts
        yield self.key_bar

    def on_mount(self) -> None:
        self._refresher = self.set_interval(2 if self.options.low_motion else 0.25, self._show_if_seen)
        self.contest.start(self.jobs)

    def controls(self) -> Controls:
        if not self.contest.winner:
            return {}
        go_on = self.back if self.contest.verdict else self.contest.give_verdict
        return {
            keys.GO_ON: go_on,
            keys.REPLAY: self._replay,
            keys.ADOPT: self._adopt,
            keys.DETAILS: self._show_details,
            keys.SWITCH_CHART: self._switch_chart,
        }

    def offered(self) -> list[Key]:
        if self.contest.verdict:
            replay = [keys.REPLAY, keys.SWITCH_CHART] if self.contest.scenario.is_simulated else []
            return [keys.GO_ON, *replay, keys.ADOPT, keys.DETAILS, keys.BACK]
        return [keys.GO_ON.saying("verdict"), keys.BACK] if self.contest.winner else [keys.BACK.saying("cancel")]

    def draw(self) -> None:
        contest, scenario = self.contest, self.contest.scenario
        outcome = contest.outcomes[0] if contest.outcomes else None
        if outcome or contest.problem:
            self._refresher.stop()
        self._board.redraw()
        self._draw_floors()
        if contest.lineup and self._charts.display:
            candidates = contest_plots.candidates_plot(scenario, contest.lineup, contest.tries, outcome)
            self._candidates.display = candidates is not None
            if candidates:
                self._candidates.show(candidates)
            self._progress.show(contest_plots.progress_plot(scenario, contest.lineup, contest.tries.entry))
        if outcome and contest.verdict:
            effort = "its design is proven best" if outcome.optimal else f"it practised on {outcome.designs:,} designs"
            self._title_bar.show([(effort, look.FAINT)])
        self._fresh_luck.display = contest.verdict is not None and scenario.is_simulated
        self._fresh_luck.show(self._extra_check())

    def _extra_check(self) -> Text:
        found = self.contest.fresh_luck
        words = f"{found.meaning} {found.text}" if found else self.contest.problem or "Both designs are running again…"
        return Text.assemble(("An extra check. ", "bold"), words)

    def _draw_floors(self) -> None:
        contest, (width, height) = self.contest, self.app.size
        has_floors = contest.verdict is not None and contest.scenario.is_simulated
        self._floors.display = has_floors and not self._charts_in_front
        is_tall = height >= _HEIGHT_FOR_FLOORS_AND_CHARTS
        self._charts.display = contest.lineup is not None and (is_tall or not self._floors.display)
        if self._floors.display and contest.player and contest.winner:
            check_rows = max(2, len(wrap(self._extra_check().plain, width - 2)))
            room = height - _FIXED_ROWS - check_rows - self._board.rows
            self._floors.show(contest.player, contest.winner, width, room * 3 // 5 if is_tall else room)

    def _switch_chart(self) -> None:
        self._charts_in_front = not self._charts_in_front

    def _show_if_seen(self) -> None:
        if self.is_current:
            self.show()

    def _replay(self) -> None:
        if duel := self.contest.duel():
            self.open(DuelPage(self.options, duel))

    def _adopt(self) -> None:
        self.contest.adopt()
        self.back()

    def _show_details(self) -> None:
        if self.contest.player and self.contest.winner:
            table = side_by_side({"You": self.contest.player, "Optimizer": self.contest.winner})
            self.open(Reader(self.options, "You and the optimizer", table))
