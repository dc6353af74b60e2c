"""The optimizer's turn: the chase, and then the verdict over the two floors."""

import time

from rich.console import Group
from rich.text import Text
from textual.app import ComposeResult

from kanbanlab.evaluation.result import Result
from kanbanlab.game.contest import Contest
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.still_views import tried_view
from kanbanlab.game.knob_cursor import knob_words
from kanbanlab.reports.results import side_by_side
from kanbanlab.scenario.line import Line
from kanbanlab.search.catalog import method_on
from kanbanlab.tui import keys, look
from kanbanlab.tui.content import bench_plots
from kanbanlab.tui.content.bench_messages import waiting
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.duel import DuelPage
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.reader import Reader
from kanbanlab.tui.widgets.bars import TitleBar, Words
from kanbanlab.tui.widgets.chart import Chart
from kanbanlab.tui.widgets.track import Track, runners
from kanbanlab.tui.widgets.two_floors import Side, TwoFloors

# The title, the headline, the sentence and the keys.
_FIXED_ROWS = 5
# For a list of changes: the gap between its columns, and the width of a text.
_GAP, _WIDEST = 3, 98
_COLOURS = {"player": look.GOOD, "optimizer": look.OPTIMIZER, "tie": look.WARN}


class ContestPage(Page):
    DEFAULT_CSS = """
    ContestPage #headline { height: 1; padding: 0 1; }
    ContestPage #sentence { height: 2; padding: 0 1; }
    ContestPage Chart { height: 1fr; }
    """

    def __init__(self, options: Options, contest: Contest) -> None:
        super().__init__(options)
        self.contest = contest
        self._headline, self._track, self._sentence = Words(id="headline"), Track(contest), Words(id="sentence")
        self._floors, self._front, self._changes = TwoFloors(), Chart(), Words(classes="text")
        self._last_frame = time.monotonic()
        self._floors_of: object = None

    def compose(self) -> ComposeResult:
        yield TitleBar(self.contest.scenario.title)
        yield from (self._headline, self._track, self._sentence, self._floors, self._front, self._changes, self.key_bar)

    def on_mount(self) -> None:
        self._clock = self.set_interval(1 / self.options.frames_per_second, self._frame)
        # On a crowded host, everyone's page is then drawn before anyone's search takes the processor.
        self.call_after_refresh(self.contest.start, self.jobs)

    def controls(self) -> Controls:
        if not self.contest.is_over:
            return {keys.SKIP: self.contest.skip}
        return {
            keys.GO_ON: self.back,
            keys.REPLAY: self._replay,
            keys.ADOPT: self._adopt,
            keys.DETAILS: self._show_details,
        }

    def offered(self) -> list[Key]:
        if not self.contest.is_over:
            return [keys.SKIP, keys.BACK.saying("cancel")]
        replay = [keys.REPLAY] if self.contest.scenario.is_simulated else []
        return [keys.GO_ON, *replay, keys.ADOPT, keys.DETAILS, keys.BACK]

    def tick(self, seconds: float) -> None:
        self.contest.tick(seconds)
        self.show()

    def draw(self) -> None:
        contest, chase = self.contest, self.contest.chase
        if contest.is_over or contest.problem:
            self._clock.stop()
        headline, sentence = self._words()
        self._headline.show(headline)
        self._sentence.show(sentence)
        self._track.styles.height = rows = len(runners(contest, chase)) if chase else 0
        self._track.redraw()
        outcome = contest.outcomes[0] if contest.is_over else None
        self._front.display = bool(outcome and outcome.front and contest.scenario.goal_in_force.maximize)
        if self._front.display:
            self._front.show(bench_plots.tries_plot(contest.scenario, contest.tries, outcome, with_par=False))
        self._draw_designs(self.app.size.height - _FIXED_ROWS - rows)

    def _words(self) -> tuple[Text, Text]:
        contest, chase, verdict = self.contest, self.contest.chase, self.contest.verdict
        if contest.is_over and verdict:
            who = (f" {verdict.headline} ", f"bold reverse {_COLOURS[verdict.winner]}")
            return Text.assemble(who, (f" {contest.story}", "bold")), Text(contest.explanation)
        if contest.problem:
            return Text(), Text(contest.problem, look.BAD)
        if not chase:
            return Text(), waiting()
        if chase.formula and not chase.counter:
            return Text("Toyota's formula goes first.", "bold"), Text()
        if len(chase.lanes) > 1:
            how = f"{len(chase.lanes)} methods race. Each has the same number of runs to spend."
        else:
            how = method_on(contest.scenario, chase.lanes[0].method).how
        return Text(f"Designs tried: {int(chase.counter):,}", "bold"), Text(how, look.FAINT)

    def _draw_designs(self, rows: int) -> None:
        """Draw the leader's floor and, at the end, the player's too. A cost model has a list of changes instead."""
        contest, line = self.contest, self.contest.scenario
        player, leader = contest.player, contest.leader
        self._floors.display = isinstance(line, Line) and player is not None and not self._front.display
        if self._floors_of == (shown := (player, leader, contest.is_over, self.app.size)) or not player:
            return
        self._floors_of = shown
        if not isinstance(line, Line):
            self._changes.show(self._changes_from(player, leader) if leader else Text())
            return
        results = [("Yours", look.PLAYER, player)] if contest.is_over or not leader else []
        if leader and contest.chase:
            whose = "Toyota's formula" if leader is contest.chase.formula else "The optimizer's"
            is_same = leader.design == player.design and contest.is_over
            results = [] if is_same else results
            results.append(("Yours, and the optimizer's" if is_same else whose, look.OPTIMIZER, leader))
        plan = floor_plan(line)
        sides = [Side((name, f"bold {colour}"), tried_view(plan, one), one.design) for name, colour, one in results]
        self._floors.show(plan, sides, self.app.size.width, rows)

    def _changes_from(self, player: Result, leader: Result) -> Text:
        changes = [
            Text.assemble(
                f"{knob_words(player.scenario, name)} ", (str(own), look.PLAYER), " → ", (str(its), look.OPTIMIZER)
            )
            for name, own in player.design.items()
            if (its := leader.design[name]) != own
        ]
        pitch = _GAP + max((change.cell_len for change in changes), default=0)
        across = 1 if len(changes) < self.app.size.height // 2 else max(1, min(self.app.size.width, _WIDEST) // pitch)
        down = -(-len(changes) // across)
        for change in changes[:-down]:
            change.pad_right(pitch - change.cell_len)
        rows = [Text().join(changes[row::down]) for row in range(down)]
        return Text.assemble(("What it changed\n" if changes else "", "bold"), Text("\n").join(rows))

    def _frame(self) -> None:
        last, self._last_frame = self._last_frame, time.monotonic()
        if self.is_current and self.options.clock_runs:
            self.tick(self._last_frame - last)

    def _replay(self) -> None:
        if duel := self.contest.duel():
            self.open(DuelPage(self.options, duel))

    def _adopt(self) -> None:
        self.contest.adopt()
        self.back()

    def _show_details(self) -> None:
        contest = self.contest
        if contest.player and contest.winner and contest.verdict:
            luck = contest.fresh_luck
            check = f"\n{luck.meaning} {luck.text}" if luck else ""
            table = side_by_side({"You": contest.player, "Optimizer": contest.winner})
            self.open(
                Reader(self.options, "You and the optimizer", Group(Text(f"{contest.verdict.reason}{check}\n"), table))
            )
