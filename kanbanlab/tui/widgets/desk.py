"""What lies under the picture while tuning: the chosen knob's range, and the panels."""

from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from kanbanlab.game.knob_cursor import KnobCursor, knob_words
from kanbanlab.game.tuning import Tuning
from kanbanlab.tui import keys, look
from kanbanlab.tui.content import cost_plots
from kanbanlab.tui.keys import Controls
from kanbanlab.tui.widgets.canvas import Canvas, Cell, Painted, fit, width_of
from kanbanlab.tui.widgets.knob_list import KnobList
from kanbanlab.tui.widgets.panels import Panels


class KnobCaption(Painted):
    DEFAULT_CSS = "KnobCaption { height: 1; }"

    def __init__(self, tuning: Tuning, knobs: KnobCursor) -> None:
        super().__init__()
        self._tuning, self._knobs = tuning, knobs

    def paint(self, canvas: Canvas) -> None:
        scenario, name = self._tuning.scenario, self._knobs.chosen
        if not name:
            canvas.put(1, 0, "There is nothing to set.", look.FAINT)
            return
        knob, value = scenario.knobs[name], self._knobs.typed or self._tuning.design[name]
        words = fit(knob_words(scenario, name), canvas.width // 3)
        x = canvas.put(1, 0, f"{words}: {value}", look.KEY)
        x = canvas.put(x, 0, f"  ({knob.min:,} to {knob.max:,}, in steps of {knob.step:,})")
        offered = [keys.TURN_KNOB, *([keys.PICK_KNOB] if len(self._knobs.names) > 1 else [])]
        hints: list[Cell] = []
        for key in offered + ([keys.APPLY_TO_ALL] if len(self._knobs.family) > 1 else []):
            hint = [(f"  {key.shown.split()[0]}", look.KEY), (f" {key.label}", look.FAINT)]
            hints += hint if x + width_of(hints + hint) < canvas.width else []
        canvas.spans(canvas.width - 1 - width_of(hints), 0, hints)


class Desk(Vertical):
    def __init__(self, tuning: Tuning, charts_per_second: float, shows_limits: bool) -> None:
        super().__init__()
        self._tuning, self.knobs = tuning, KnobCursor(tuning)
        self._caption, self._list = KnobCaption(tuning, self.knobs), KnobList(self.knobs)
        self._panels = Panels(tuning, charts_per_second, shows_limits)
        # The player has asked for the charts, in place of the floor or of a cost model's stock.
        self.charts_in_front = False

    def compose(self) -> ComposeResult:
        yield self._caption
        yield Horizontal(self._list, self._panels)

    def controls(self) -> Controls:
        knobs = self.knobs
        always: Controls = {keys.UNDO: knobs.undo, keys.SWITCH_CHART: self._switch_chart}
        if not knobs.names:
            return always
        return always | keys.typing(knobs) | {
            keys.PICK_KNOB: partial(knobs.once_typed, knobs.move),
            keys.TURN_KNOB: partial(knobs.once_typed, knobs.turn),
            keys.APPLY_TO_ALL: partial(knobs.once_typed, knobs.apply_to_all),
        }  # fmt: skip

    def show(self, with_panels: bool) -> None:
        tuning = self._tuning
        self._caption.redraw()
        self._list.display, self._panels.display = not tuning.playback, with_panels
        if tuning.playback and with_panels:
            self._panels.show()
        elif with_panels:
            self._list.show(tuning.scenario)
            # Where the cost curve is withheld, the picture above has the stock.
            is_wanted = not self.charts_in_front and tuning.slot.tries_left is None
            stock = cost_plots.stock_plot(tuning.stage, self.knobs.chosen) if is_wanted else None
            self._panels.show(other=stock, less_width=self._list.size.width)

    def _switch_chart(self) -> None:
        self.charts_in_front = not self.charts_in_front
