"""Lets compiled code call the very transforms that the SimPy engine uses."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload, register_jitable

from kanbanlab.simulation import chance, rules, schedules
from kanbanlab.simulation.compiled.jit import OPTIONS, inlined

_GOLDEN = np.uint64(chance.GOLDEN)
_FIRST_MULTIPLIER = np.uint64(chance.FIRST_MULTIPLIER)
_SECOND_MULTIPLIER = np.uint64(chance.SECOND_MULTIPLIER)


@inlined
def scramble(bits: Any) -> Any:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    return bits ^ (bits >> np.uint64(31))


def _uniform(stream):  # type: ignore[no-untyped-def]
    # numba compares the two signatures, annotations included, so neither has any.
    def next_number(stream):  # type: ignore[no-untyped-def]
        stream.state += _GOLDEN
        return (np.int64(scramble(stream.state) >> np.uint64(12)) + 0.5) * 2.0**-52

    return next_number


overload(chance.uniform, jit_options={"forceinline": True, **OPTIONS})(_uniform)

_shared: dict[Callable[..., Any], bool] = {
    chance.choose: True,
    chance.draw: True,
    chance.draw_time: True,
    chance.triangular: True,
    chance.draw_quantity: False,
    chance.draw_rarer: False,
    chance.gamma: False,
    chance.normal: False,
    rules.ready_time: False,
    rules.adapt: False,
    rules.luck_at_the_start: False,
    schedules.step_at: False,
    schedules.factor_at: False,
    schedules.time_at: False,
    schedules.gap_from: False,
    schedules.quantity_at: False,
    schedules.choose_at: False,
}
for _function, _inline in _shared.items():
    register_jitable(forceinline=_inline, **OPTIONS)(_function)
