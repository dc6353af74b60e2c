"""The sums of scenario/hours.py, on a record that points into `Shop.marks`."""

from kanbanlab.simulation.compiled.jit import called, inlined
from kanbanlab.simulation.compiled.records import ALWAYS_ON, Record, Shop


@inlined
def marks_passed(shop: Shop, hours: Record, time: int) -> int:
    passed = 0
    while passed < hours.marks and shop.marks[hours.first_mark + passed] <= time:
        passed += 1
    return passed


@called
def look_at_the_clock(shop: Shop, hours: Record) -> None:
    """Note whether these hours are being worked, and when that next changes."""
    now = shop.line[0].now
    rest = now % hours.period
    passed = marks_passed(shop, hours, rest)
    mark = (
        shop.marks[hours.first_mark + passed] if passed < hours.marks else hours.period + shop.marks[hours.first_mark]
    )
    hours.is_on, hours.next_mark = passed & 1, now - rest + mark


@inlined
def time_left(shop: Shop, number: int) -> int:
    hours, now = shop.hours[number], shop.line[0].now
    if now >= hours.next_mark:
        look_at_the_clock(shop, hours)
    left: int = hours.is_on * (hours.next_mark - now)
    return left


@inlined
def worked_by(shop: Shop, number: int, now: int) -> int:
    if number == ALWAYS_ON:
        return now
    hours = shop.hours[number]
    rest = now % hours.period
    worked: int = now // hours.period * hours.in_a_period
    for at in range(hours.first_mark, hours.first_mark + hours.marks, 2):
        worked += max(0, min(shop.marks[at + 1], rest) - shop.marks[at])
    return worked


@called
def moment_of(shop: Shop, number: int, worked: int) -> int:
    hours = shop.hours[number]
    left, at = (worked - 1) % hours.in_a_period, hours.first_mark
    while left >= shop.marks[at + 1] - shop.marks[at]:
        left -= shop.marks[at + 1] - shop.marks[at]
        at += 2
    moment: int = (worked - 1) // hours.in_a_period * hours.period + shop.marks[at] + left + 1
    return moment
