"""A valid document with something in it changed, for property tests."""

import copy

from hypothesis import strategies as st

ODD = [0, -1, 1, 2, 0.5, 10**30, float("nan"), float("inf"), True, "", "0 s", "1e999", "K1", "+5%", "\x1b", [], [1], {}]
ODD += [[{}], {"dist": "gamma"}, {"name": 3}, "200 days", "100%"]


def places(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(inner, dict | list):
            yield from places(inner)


@st.composite
def mutated(draw, document):
    changed = copy.deepcopy(document)
    every = list(places(changed))
    holder, key = every[draw(st.integers(0, len(every) - 1))]
    if draw(st.integers(0, 4)):
        holder[key] = copy.deepcopy(draw(st.sampled_from(ODD)))
    else:
        del holder[key]
    return changed
