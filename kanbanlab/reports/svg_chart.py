"""A chart as SVG."""

import math
from collections import Counter
from collections.abc import Iterable

from kanbanlab.plotting import XY
from kanbanlab.reports.html import Markup, tag

_WIDTH, _HEIGHT = 520, 320
_LEFT, _RIGHT, _TOP, _BOTTOM = 66, 500, 20, 270
_INSET, _ROOM_FOR_A_LABEL = 14, 90


class _Axis:
    def __init__(self, values: list[float], start: int, end: int) -> None:
        low, high = min(values), max(values)
        span = high - low or abs(high) / 5 or 1
        power = 10.0 ** math.floor(math.log10(span / 5))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= span / 6)
        step = max(step, 1) if all(value == int(value) for value in values) else step
        first = math.floor(low / step + 1e-9)
        self.ticks = [step * count for count in range(first, max(first + 1, math.ceil(high / step - 1e-9)) + 1)]
        self._start, self._end = start, end

    def __call__(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self._start + share * (self._end - self._start), 1)


class Chart:
    """Each thing that is drawn has a style, which the page's style sheet defines."""

    def __init__(self, points: list[XY], x_name: str, y_name: str) -> None:
        """Set up axes that take in all of `points`."""
        self._x = x = _Axis([at for at, _ in points], _LEFT + _INSET, _RIGHT - _INSET)
        self._y = y = _Axis([at for _, at in points], _BOTTOM - _INSET, _TOP)
        self._name = f"{y_name} by {x_name}"
        self._parts = [
            *(tag("path", d=f"M{_LEFT} {y(at)}H{_RIGHT}", class_="grid") for at in y.ticks),
            *(tag("text", f"{at:,.8g}", x=_LEFT - 6, y=y(at) + 4, text_anchor="end") for at in y.ticks),
            *(tag("text", f"{at:,.8g}", x=x(at), y=_BOTTOM + 16, text_anchor="middle") for at in x.ticks),
            tag("text", x_name, x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 10, text_anchor="middle"),
            tag("text", y_name, transform=f"translate(12 {(_TOP + _BOTTOM) / 2}) rotate(-90)", text_anchor="middle"),
        ]

    def line(self, points: list[XY], style: str) -> None:
        self._parts.append(
            tag("polyline", points=" ".join(f"{self._x(x)},{self._y(y)}" for x, y in points), class_=style)
        )

    def level(self, y: float, label: str) -> None:
        self._parts.append(tag("path", d=f"M{_LEFT} {self._y(y)}H{_RIGHT}", class_="level"))
        self._parts.append(tag("text", label, x=_LEFT + 2, y=self._y(y) - 4))

    def dots(self, points: Iterable[XY], style: str) -> None:
        """Draw points. Those on one spot become one dot, with their number in it."""
        for (x, y), count in Counter((self._x(x), self._y(y)) for x, y in points).items():
            self._parts.append(tag("circle", cx=x, cy=y, r=10 if count > 1 else 5, class_=style))
            if count > 1:
                self._parts.append(tag("text", count, x=x, y=y + 4, text_anchor="middle", class_=f"count in-{style}"))

    def specks(self, points: Iterable[XY], style: str) -> None:
        self._parts += [tag("circle", cx=self._x(x), cy=self._y(y), r=2.5, class_=style) for x, y in set(points)]

    def ring(self, point: XY, label: str) -> None:
        x, y = self._x(point[0]), self._y(point[1])
        # Near the right edge, the label goes to the left.
        beside = {"x": x + 12} if x < _RIGHT - _ROOM_FOR_A_LABEL else {"x": x, "text_anchor": "end"}
        self._parts += [tag("circle", cx=x, cy=y, r=14, class_="ring"), tag("text", label, y=y + 26, **beside)]

    def figure(self, caption: str) -> Markup:
        picture = tag("svg", *self._parts, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=self._name)
        return tag("figure", picture, tag("figcaption", caption))
