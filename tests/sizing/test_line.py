import pytest

from kanbanlab.sizing import formulas
from tests.support.commands import command, json_of, refusal


@pytest.mark.parametrize(
    ("demand", "lead_time", "more", "cards"),
    [
        ("120/h", "45 min", (), 10),
        ("2 per minute", "0:45:00", ("--safety", "0"), 9),
        ("960 a day", "45 min", ("--day", "8 h", "--safety", "0.25"), 12),
        ("100", "1", (), 11),
    ],
)
def test_toyotas_formula(demand, lead_time, more, cards):
    assert json_of("size", "--demand", demand, "--lead-time", lead_time, "--container", 10, *more)["cards"] == cards


def test_the_arithmetic_is_shown():
    text = command("size", "--demand", "120/h", "--lead-time", "45 min", "--container", 10).out
    assert "120 × 0.75 × 1.1 ÷ 10" in text and "= 9.9" in text and "10 cards" in text


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (("--demand", "120", "--lead-time", "45 min", "--container", 10), "needs a unit"),
        (("--demand", "120/h", "--lead-time", "45", "--container", 10), "--lead-time"),
        (("--demand", "-3/h", "--lead-time", "1 h", "--container", 10), "--demand"),
        (("--demand", "3/h", "--lead-time", "1 h", "--container", 0), "--container"),
        (("--demand", "3/h", "--lead-time", "1 h"), "--container"),
        (("sunroof", "--safety", "10"), '"10%"'),
        (("supply-chain",), "for lines"),
    ],
)
def test_what_cannot_be_sized_is_refused(words, named):
    assert named in refusal("size", *words)


def test_erlang_c_against_queueing_theory():
    assert formulas.erlang_c(1, 0.6) == pytest.approx(0.6)
    # For two servers the chance of waiting is 2ρ²/(1 + ρ).
    assert formulas.erlang_c(2, 1.5) == pytest.approx(2 * 0.75**2 / 1.75)
    assert formulas.safety_stock(4, 25, 0.95) == pytest.approx(16.45, abs=0.01)


def test_a_formula_that_ignores_breakdowns_is_seen_to_fall_short():
    (toyota,) = json_of("size", "auto-supplier", "--replications", 5)["methods"]
    assert not toyota["feasible"] and toyota["metrics"]["cards"]["mean"] < 30


def test_line_feeding_is_sized_three_ways():
    report = json_of("size", "gas-assembly", "size2=5", "--replications", 5)
    toyota, erlang, safety = report["methods"]
    assert report["demand"] == pytest.approx(3600 / 17)
    # A bin of 5 lasts 85 s, and a tour with one bin takes 160 + 16 s.
    assert erlang["design"]["cards2"] == 4
    assert safety["design"]["cards2"] > toyota["design"]["cards2"] > 1
    # One bin is empty for a whole tour, which neither formula allows for.
    assert toyota["design"]["cards1"] == 1 and toyota["metrics"]["parts_shortage"]["mean"] > 0.02
