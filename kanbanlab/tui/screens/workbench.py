"""What the bench and a lesson share: the widgets and the keys of a round of tuning."""

from collections.abc import Callable
from functools import partial

from rich.console import RenderableType
from textual.app import ComposeResult

from kanbanlab.coach.advice import Advice
from kanbanlab.evaluation.result import Result
from kanbanlab.game.contest import RACE, Contest, open_contest
from kanbanlab.game.floor.replay import Replay
from kanbanlab.game.floor.still_views import ready_view, tried_view
from kanbanlab.game.notice import Topic
from kanbanlab.game.tuning import Tuning
from kanbanlab.reports.results import advice_report, result_report
from kanbanlab.tui import keys
from kanbanlab.tui.content import bench_messages, bench_plots, reader_pages
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.screens.contest import ContestPage
from kanbanlab.tui.screens.frames import PLAYING_KEYS, Frames
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.reader import Reader
from kanbanlab.tui.screens.replay import ReplayPage
from kanbanlab.tui.widgets.bars import GoalLine, TitleBar, Words
from kanbanlab.tui.widgets.cost_picture import CostPicture
from kanbanlab.tui.widgets.desk import Desk
from kanbanlab.tui.widgets.floor.layout import lay_out, least_rows
from kanbanlab.tui.widgets.floor.widget import Floor
from kanbanlab.tui.widgets.illustrations import Illustration, StillChart, StillFloor

# The title, the goal, the knob's caption, the message and the keys.
_FIXED_ROWS = 8
# The rows for the panels: the least that is of use, and what a chart needs to be easy to read.
_LEAST_PANEL_ROWS, _PANEL_ROWS = 6, 8
# The rows that the floor leaves to a story: at the least, and if it can.
_LEAST_STORY_ROWS, _STORY_ROWS = 12, 10
_SHARE_OF_THE_FLOOR = 0.66
_TALL = 42


class Workbench:
    def __init__(
        self,
        page: Page,
        tuning: Tuning,
        close_contest: Callable[[Contest], None] = Contest.close,
        shows_limits: bool = False,
    ) -> None:
        self._page, self._tuning, self._close_contest = page, tuning, close_contest
        self.frames = Frames(page, tuning)
        self._title_bar, self._goal, self._message = TitleBar(""), GoalLine(tuning.scenario), Words(id="message")
        self.picture = Floor(self._click_on_knob) if tuning.playback else CostPicture()
        self.desk = Desk(tuning, page.options.charts_per_second, shows_limits)
        self._saving_notice = tuning.slot.progress.notice

    def compose(self) -> ComposeResult:
        yield self._title_bar
        yield self._goal
        yield self.picture
        yield self.desk
        yield self._message

    def draw(self, title: str, result: Result | None, with_desk: bool = True) -> None:
        """Draw the bench. `result` is what the floor shows while no run is playing."""
        tuning = self._tuning
        self._title_bar.show(bench_messages.standing(tuning) + self.frames.status(), title)
        self._goal.show(tuning.scenario)
        self.desk.display = self._message.display = with_desk
        with_panels = True
        if isinstance(self.picture, CostPicture):
            # With a limit on tries, the curve would be a free try at every point.
            with_curve = with_desk and tuning.slot.tries_left is None
            self.picture.show(tuning.stage, self.desk.knobs.chosen, tuning.hides_cost, with_curve)
        else:
            with_panels = self._draw_floor(self.picture, result, with_desk)
        if with_desk:
            self.desk.show(with_panels)
            self._message.show(bench_messages.message(tuning, self._page.app.size.width - 2))
        self.frames.keep_time()
        if (notice := tuning.slot.progress.notice) != self._saving_notice:
            self._saving_notice = notice
            self._page.notify(notice, severity="warning", markup=False, timeout=10)

    def _draw_floor(self, floor: Floor, result: Result | None, with_desk: bool) -> bool:
        """Draw the floor, which has the first claim on the room. Return True if it leaves enough for the panels."""
        tuning, (width, height) = self._tuning, self._page.app.size
        assert tuning.playback
        plan, view = tuning.playback.camera.plan, tuning.floor_view(result)
        floor.display = not (with_desk and self.desk.charts_in_front)
        if not with_desk:
            tightest = lay_out(plan, width, 0, False, view.moment == "tried").height
            rows = max(min(tightest, height - _LEAST_STORY_ROWS), int((height - _STORY_ROWS) * _SHARE_OF_THE_FLOOR))
            floor.show(plan, view, width, rows)
            return False
        room, least = height - _FIXED_ROWS, least_rows(plan, width, view.moment == "tried")
        shares = room - least >= _LEAST_PANEL_ROWS
        # A table of bins is easier to read in one column, so it may take more than the usual share.
        share = room if plan.bins and height < _TALL else int(room * _SHARE_OF_THE_FLOOR)
        rows = max(least, min(room - _PANEL_ROWS, share)) if shares else room
        taken = floor.show(plan, view, width, rows, self.desk.knobs.dials)
        return not floor.display or room - taken >= _LEAST_PANEL_ROWS

    def _click_on_knob(self, knob: str, steps: int) -> None:
        self.desk.knobs.once_typed(self.desk.knobs.take, knob, steps)

    def watching_controls(self) -> Controls:
        return self.frames.controls() | {keys.DATA_SHEET: self._show_data, keys.FACTS: self._show_facts}

    def tuning_controls(self, optimize: Callable[[], Contest | None]) -> Controls:
        tuning, once_typed = self._tuning, self.desk.knobs.once_typed
        return self.desk.controls() | {
            keys.RUN: partial(once_typed, tuning.run),
            keys.SCORE: partial(once_typed, tuning.score),
            keys.OPTIMIZE: partial(once_typed, lambda: self.hold(optimize())),
            keys.RACE: partial(once_typed, lambda: self.hold(open_contest(tuning, RACE))),
            keys.COACH: partial(tuning.ask_coach, self._show_advice),
            keys.WORST: self._replay_the_worst,
            keys.DETAILS: self._show_details,
            keys.TRIES: self._show_tries,
            keys.EXPORT: self._export,
        }

    def offered(self, while_standing: list[Key]) -> list[Key]:
        """Return the keys of a playing run, or else the given ones, less those that are of no use in this round."""
        tuning = self._tuning
        useless = ([keys.OPTIMIZE, keys.RACE] if tuning.slot.optimizer_locked else []) + (
            [keys.COACH] if tuning.slot.restricted else []
        )
        useless += [] if tuning.scenario.is_simulated else [keys.RUN, keys.COACH, keys.WORST]
        useless += [] if tuning.tries.find(tuning.design) else [keys.WORST]
        wanted = [*PLAYING_KEYS, keys.OPTIMIZE, keys.HELP, keys.BACK] if tuning.stage.playing else while_standing
        return [key for key in wanted if key not in useless]

    def hold(self, contest: Contest | None) -> None:
        if contest:
            self._page.open(ContestPage(self._page.options, contest), partial(self._close_contest, contest))

    def _export(self) -> None:
        if self._page.options.served:
            self._tuning.tell(
                Topic.PROBLEM, f"A game in a browser writes no files. {keys.TRIES.shown} lists your tries."
            )
        else:
            self._tuning.export()

    def _read(self, heading: str, content: RenderableType, picture: Illustration | None = None) -> None:
        self._page.open(Reader(self._page.options, heading, content, picture=picture))

    def _floor_of(self, result: Result | None) -> StillFloor | None:
        """Return a result's floor or, with no result, the design as it stands ready."""
        tuning = self._tuning
        if not (playback := tuning.playback):
            return None
        plan = playback.camera.plan
        if result:
            return StillFloor((plan, tried_view(plan, result, advice=tuning.coaching.advice.get(result))))
        return StillFloor((plan, ready_view(playback.line, plan, tuning.stage.design)))

    def _replay_the_worst(self) -> None:
        if self._tuning.scenario.is_simulated and (result := self._tuning.scored()):
            self._page.open(ReplayPage(self._page.options, Replay(result)))

    def _show_data(self) -> None:
        page = reader_pages.data_page(self._tuning.stage.scenario, self._tuning.stage.design)
        self._page.open(
            Reader(self._page.options, "Data sheet", page, {keys.FACTS: self._show_facts}, self._floor_of(None))
        )

    def _show_facts(self) -> None:
        self._read("Where the numbers come from", reader_pages.facts_page(self._tuning.scenario), self._floor_of(None))

    def _show_tries(self) -> None:
        scenario, tries = self._tuning.scenario, self._tuning.tries
        chart = StillChart(bench_plots.tries_plot(scenario, tries, with_par=not self._tuning.slot.hides_par))
        self._read("Your tries", reader_pages.tries_page(scenario, tries), chart)

    def _show_details(self) -> None:
        if result := self._tuning.scored():
            self._read("Every figure", result_report(result), self._floor_of(result))

    def _show_advice(self, result: Result, advice: Advice | None) -> None:
        if self._page.is_current:
            self._read("The coach", advice_report(result, advice), self._floor_of(result))
