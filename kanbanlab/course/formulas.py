"""The arithmetic of a lesson's figures and claims. A formula is read as data, and is never executed."""

import ast
import math
import operator
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from kanbanlab.errors import InputError, pick

_MOST_CHARACTERS = 300
# So that 9.000000000000002 cards are not rounded up to 10.
_NOISE = 1e-9
_SIGNS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: math.isclose,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "up": lambda value: math.ceil(value - _NOISE),
    "down": lambda value: math.floor(value + _NOISE),
    "round": lambda value: math.floor(value + 0.5),
    "abs": abs,
    "sqrt": math.sqrt,
    "min": min,
    "max": max,
}


def work_out(formula: str, look_up: Callable[[str], float]) -> float:
    """Return the value of a formula.

    A comparison gives 1 if it holds, and else 0. `look_up` is given each name, with its dots.
    """

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(int() | float() as number):
                return float(number)
            case ast.Name() | ast.Attribute():
                return look_up(ast.unparse(node))
            case ast.UnaryOp(ast.USub(), operand):
                return -value(operand)
            case ast.BinOp(left, sign, right) if type(sign) in _SIGNS:
                return _SIGNS[type(sign)](value(left), value(right))
            case ast.Compare(first, signs, others) if all(type(sign) in _SIGNS for sign in signs):
                pairs = pairwise(map(value, [first, *others]))
                return all(_SIGNS[type(sign)](*pair) for sign, pair in zip(signs, pairs, strict=True))
            case ast.Call(ast.Name(name), arguments, []):
                return _FUNCTIONS[pick("function", name, _FUNCTIONS)](*map(value, arguments))
        raise InputError(f'"{ast.unparse(node)}" is not allowed in a formula')

    if len(formula) > _MOST_CHARACTERS:
        raise InputError(f"a formula may have {_MOST_CHARACTERS} characters at most")
    try:
        found = float(value(ast.parse(" ".join(formula.split()), mode="eval").body))
    except InputError as error:
        raise InputError(f'"{formula}": {error}') from None
    except (SyntaxError, ArithmeticError, ValueError, TypeError):
        found = math.nan
    if not math.isfinite(found):
        raise InputError(f'"{formula}" cannot be worked out')
    return found


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e15
