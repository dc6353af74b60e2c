"""`size` on lists of parts: the formulas by hand, and the simulation against theory and against the line engine."""

import csv
import io
import math
from datetime import date, timedelta
from random import Random

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import kanbanlab
from kanbanlab.sizing.refills import Refills
from tests.support.commands import command, json_of, refusal
from tests.support.lines import exponential, line_of, means
from tests.support.places import SHEETS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def saved(tmp_path):
    def saving(text):
        (path := tmp_path / "parts.csv").write_text(text, "utf-8")
        return path

    return saving


@pytest.fixture
def first(saved):
    return lambda text, **options: kanbanlab.size(saved(text), **options).parts[0]


def test_the_formulas():
    parts = json_of("size", SHEETS / "parts-list.csv")["parts"]
    assert [(p["name"], p["toyota"], p["statistical"]) for p in parts] == [
        ("bolt", 20, 21),
        ("seal", 27, 31),
        ("housing", 10, 11),
    ]
    assert all(abs(part["simulated"] - part["statistical"]) <= 1 for part in parts)
    # (600 + 2.326 × 30 × √10) ÷ 25 is 32.8.
    seal = json_of("size", SHEETS / "parts-list.csv", "--service", "99%", "--safety", "25%")["parts"][1]
    assert (seal["toyota"], seal["statistical"]) == (30, 33)


def test_a_history_shows_what_toyotas_formula_hides():
    steady, lumpy = kanbanlab.size(SHEETS / "parts-history.csv", service=0.999).parts
    # The busiest two weeks use 202 and 420.
    assert [(p.toyota, p.simulated, p.lumpy) for p in (steady, lumpy)] == [(11, 11, False), (11, 21, True)]
    said = command("size", SHEETS / "parts-history.csv").out
    assert "Too lumpy for kanban: lumpy." in said and lumpy.toyota_service < 0.999


@pytest.mark.parametrize(
    ("headings", "cells", "use"),
    [
        ("Annual usage,Lead time (days)", '"25,000",4', 400),
        ("EAU,LT (calendar days)", "3650,14", 140),
        ("Annual demand,Lead time (wks)", "5200,3", 300),
        ("Usage last 6 months,Lead time (months)", "600,2", 200),
        ("Monthly consumption,Replenishment time (working days)", "420,5", 100),
        ("avg_weekly_demand,lead_time_days", "500,2", 200),
        ("ADU,Supplier lead time (weeks)", "10,2", 100),
        ("Demand (pcs/day),Lead time (calendar days)", "10,14", 100),
        ("Daily demand,Lead time (h)", "80,4", 40),
        ("Parts per hour,Lead time (min)", "120,45", 90),
        ("Demand,Lead time", "20/day,2 wk", 200),
        ("Demand,Lead time", "20,3", 60),
        ("Daily usage,Lead time,LT unit", "20,1,weeks", 100),
        ("Daily demand,Wait time (days),Processing time (days)", "2000,0.08,0.02", 200),
        ("Daily demand,Production lead time (days),Transport lead time (days)", "70,4,1", 350),
        ("Daily demand,Kanban cycle time (days),Order multiple", "70,4,20", 280),
        ("Usage,Period,Lead time (days)", "700,weekly,4", 560),
        ("Average demand,Unit,Lead time,Unit", "70,per day,4,days", 280),
        ("Demand per shift,Shifts per day,Lead time (days)", "100,3,1", 300),
        ("Tagesbedarf,Wiederbeschaffungszeit (Tage)", "30,3", 90),
        ("Demanda diaria,Plazo de entrega (días)", "30,3", 90),
        ("Max daily usage,Avg daily usage,Annual usage,Lead time (d)", "99,30,7500,3", 90),
        ("Work center,Daily usage,Lead time (days),Cycle time (s)", "press,30,3,12", 90),
        ("Annual usage,Working days per year,Lead time (days)", "2000,200,3", 30),
        ("Lead time (days),Jan,Feb,Mar,Total", "21,10,20,30,60", 20),
        ("Lead time (months),Jan-26,Feb-26,Mar-26", "2,10,20,30", 40),
        ("Lead time (months),2025-11,2025-12,2026-01", "2,10,20,30", 40),
        ("Lead time (months),01/01/2026,01/02/2026,01/03/2026", "2,10,20,30", 40),
        ("Lead time (days),Jan 5,Jan 12,Jan 19", "10,10,20,30", 40),
        ("Lead time (weeks),2025-W52,2026-W01,2026-W02", "2,30,,30", 40),
        ("Lead time (weeks),2026-01-08,2026-01-09,2026-01-12", "1,10,20,30", 100),
        ("Lead time (days),usage_w1,usage_w2,usage_w3", "5,10,20,30", 20),
        ("Lead time (days)," + ",".join(map(str, range(1, 53))), "10" + ",7" * 52, 14),
        ("Lead time (weeks)," + ",".join(f"D{day}" for day in range(1, 366)), "2" + ",3" * 365, 42),
    ],
    ids=lambda value: str(value)[:40],
)
def test_the_use_in_a_lead_time(first, headings, cells, use):
    part = first(f"Item,Qty per box,{headings}\n007,10,{cells}\n")
    assert (part.name, part.container, part.use_in_lead_time) == ("007", 10, pytest.approx(use))


@pytest.mark.parametrize(
    ("headings", "cells", "toyota", "statistical"),
    [
        ("Supplier", "Acme", 44, None),
        ("Safety factor", "25%", 50, None),
        ("Safety factor", "1.5", 60, None),
        ("Safety stock %", "20", 48, None),
        ("Safety stock", "130", 53, None),
        ("Safety stock (days)", "2", 60, None),
        ("CV", "0.5", 44, 57),
        ("Weekly std dev", "111.8", 44, 57),
        ("SD of demand during lead time", "100", 44, 57),
        ("Demand variance", "2500", 44, 57),
        ("Lead time std dev (days)", "1", 44, 57),
        ("demand_std,lead_time_cv", "30,0.2", 44, 57),
        ("Std dev,Service level", "50,99%", 44, 64),
        ("Std dev,Z", "50,1.95", 44, 60),
    ],
)
def test_margins_and_variation(first, headings, cells, toyota, statistical):
    part = first(f"SKU,Daily demand,Lead time (days),Container size,{headings}\na,100,4,10,{cells}\n")
    assert (part.toyota, part.statistical, part.simulated is None) == (toyota, statistical, statistical is None)


def test_figures_above_the_table_and_on_the_command_line(saved):
    path = saved("Safety factor,50%\nWorking days per week,6\n\nPart,Daily usage\na,10\nTotal,10\n")
    assert "lead time" in refusal("size", path)
    report = json_of("size", path, "--lead-time", "2 weeks", "--assume", "size=20")
    assert [part["toyota"] for part in report["parts"]] == [9]


def test_unknown_headings_are_named_and_can_be_explained(saved):
    path = saved("Thing,Burn,Wait for it,Lump\na,50,2,10\n")
    assert '"Burn"' in refusal("size", path)
    flags = ["--column", "Burn=demand per week", "--column", "C=lead_time (weeks)", "--column", "Lump=size"]
    assert json_of("size", path, *flags)["parts"][0]["toyota"] == 11
    assert "For what period" in refusal("size", saved("Part,Demand,Lead time (days),Pack\na,5,2,1\n"))


def test_a_row_for_each_part_and_date(saved):
    mondays = [date(2026, 1, 5) + timedelta(weeks=week) for week in range(8)]
    uses = {"steady": [100, 104, 96, 102, 98, 101, 99, 100], "lumpy": [0, 310, 0, 0, 20, 400, 0, 70]}
    rows = [f"{n},{day:%d/%m/%Y},{u},2,20" for n, own in uses.items() for day, u in zip(mondays, own, strict=True) if u]
    long = kanbanlab.size(saved("\n".join(["Part,Date,Qty,Lead time (weeks),Pack", *rows, "lumpy,soon,5,2,20"])))
    assert long.parts == kanbanlab.size(SHEETS / "parts-history.csv").parts
    assert [row.place for row in long.rejected] == ["row 14"]


def test_a_workbook_with_typed_dates_and_padded_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Usage")
    sheet.append(["Part no.", "Lead time (days)", "Pack", *(date(2026, 3, 1) + timedelta(day) for day in range(14))])
    sheet.append([42, 7, 10, *[0, 20, 20, 20, 20, 20, 0] * 2])
    sheet["A2"].number_format = "00000"
    book.save(path := tmp_path / "parts.xlsx")
    (part,) = kanbanlab.size(path).parts
    assert (part.name, part.toyota, part.simulated) == ("00042", 11, 10)


@pytest.mark.parametrize("order", [1, -1])
def test_a_history_on_a_sheet_of_its_own(tmp_path, order):
    rows = list(csv.reader((SHEETS / "parts-history.csv").read_text().splitlines()))
    book = openpyxl.Workbook()
    for table in [[row[:3] for row in rows], [row[:1] + row[3:] for row in rows]][::order]:
        sheet = book.create_sheet()
        for row in table:
            sheet.append(row)
    book.save(path := tmp_path / "parts.xlsx")
    assert kanbanlab.size(path).parts == kanbanlab.size(SHEETS / "parts-history.csv").parts


def test_bad_rows_are_named_and_the_rest_are_sized(saved):
    rows = "=1+1,10,2,5\nb,lots,2,5\nc,10,,5\nd,10,2,0\ne,-3,2,5\n0070,0,2,5\n"
    path = saved("Part,Daily usage,Lead time (days),Pack\n" + rows)
    report = json_of("size", path)
    assert [(part["name"], part["toyota"]) for part in report["parts"]] == [("=1+1", 5), ("0070", 0)]
    assert [(row["place"], row["name"]) for row in report["rejected"]] == [
        (f"row {n}", p) for n, p in enumerate("bcde", 3)
    ]
    assert len(report["warnings"]) == 4
    table = list(csv.DictReader(io.StringIO(command("size", path, "--csv").out)))
    assert [row["name"] for row in table] == ["'=1+1", "0070", *"bcde"]


def test_the_stock_that_is_freed(saved):
    path = saved("Part,Daily usage,SD,LT (days),Pack,Current cards,Unit cost\na,50,0,2,10,15,$2.50\nb,50,0,2,10,8,1\n")
    sizing = kanbanlab.size(path)
    # A use that never varies needs the 100 parts of a lead time, which is 10 cards.
    assert [(part.freed_parts, part.freed_value) for part in sizing.parts] == [(50, 125), (-20, -20)]
    assert sizing.freed_value == 105 and "frees 50 pieces of stock, worth 125.00" in command("size", path).out


def test_no_cut_is_advised_where_nothing_shows_how_the_use_varies(first):
    part = first("Part,Daily usage,Lead time (days),Pack,Current cards,Unit cost\na,50,2,10,15,2.50\n")
    assert (part.toyota, part.advised, part.freed_value) == (11, 15, 0)


def history_of(uses, cards):
    weeks = ",".join(f"Wk {week}" for week in range(1, len(uses) + 1))
    return f"Part,Lead time (weeks),Pack,Current cards,{weeks}\na,4,10,{cards},{','.join(map(str, uses))}\n"


def test_a_short_history_gets_the_margin_of_prak_teunter_and_syntetos(first):
    part = first(history_of([70, 130] * 4, cards=200))
    # s is 32.07, and Student's t for 7 degrees of freedom is 1.895: 400 + 1.895 × 32.07 × √(4 + 16 ÷ 8) is 549.
    # A late refill delays the next, which costs a few cards more. The replay alone sees 400 in every lead time.
    assert part.simulated == 40 and 55 <= part.advised <= 63


@pytest.mark.parametrize(
    ("uses", "kind", "least", "most"),
    [
        # It ends at 300 a week, and is still rising, so today's 200 cards stay.
        ([50 + 10 * week + week % 3 for week in range(26)], "growing", 200, 200),
        ([100, 104, 96] * 4 + [0] * 14, "dead", 0, 0),
        ([0] * 14 + [100, 104, 96] * 4, "new", 40, 44),
    ],
)
def test_a_part_is_sized_for_its_use_today(first, uses, kind, least, most):
    part = first(history_of(uses, cards=200))
    assert part.kind == kind and least <= part.advised <= most and not part.lumpy
    assert part.freed_parts == (0 if kind == "dead" else 10 * (200 - part.advised))


def test_the_rule_is_tried_on_the_end_of_a_long_history(saved):
    assert kanbanlab.size(saved(history_of([100, 104, 96] * 14, cards=50))).backtest == (1, 1.0)
    assert kanbanlab.size(saved(history_of([100, 104, 96] * 4, cards=50))).backtest is None


def test_safety_as_a_time_and_a_rate_over_two_hours():
    sized = json_of("size", "--demand", "2400/2h", "--lead-time", "2 h", "--container", "100", "--safety", "1 day")
    assert sized["cards"] == 1200 * (2 + 24) / 100


def test_a_smallest_order_holds_cards_back(first):
    part = first("Part,Daily usage,SD,Lead time (days),Pack,MOQ\na,50,0,2,10,40\n")
    assert (part.statistical, part.simulated) == (10, 13)


@pytest.mark.parametrize("name", ["value-stream", "across", "takt-footer", "stopwatch", "routing", "system-export"])
def test_a_sheet_of_stations_is_no_parts_list(name):
    with pytest.raises(kanbanlab.InputError, match="lists parts"):
        kanbanlab.size(SHEETS / f"{name}.csv")


def random_arrivals(load):
    """Single parts at random moments, counted in short periods."""
    return Refills(np.random.RandomState(1).poisson(load / 100, 600_000), 1 / 100, 1)


def test_the_loop_against_queueing_theory():
    load, loop = 4, random_arrivals(4)
    poisson = np.array([math.exp(-load) * load**n / math.factorial(n) for n in range(80)])
    for cards in (6, 8, 10):
        # An M/D/c queue: a lead time later, all that were being refilled have gone (Crommelin).
        out = poisson
        for _ in range(300):
            out = np.convolve([out[: cards + 1].sum(), *out[cards + 1 :]], poisson)[:80]
        assert loop.service(cards) == pytest.approx(out[:cards].sum(), abs=0.012)
    # With few shortages it is a base-stock system.
    assert loop.fewest_cards(0.97, 1) == 1 + np.searchsorted(poisson.cumsum(), 0.97)


def test_the_loop_against_the_line_engine():
    line = line_of(
        {"time": "1 s", "cards": 3, "size": 2, "delay": "10 min"},
        customer={"every": exponential("6 min"), "quantity": 2, "if_short": "wait"},
        length="400 h",
    )
    assert random_arrivals(10 / 6).service(3) == pytest.approx(means(line, engine="simpy")["service_level"], abs=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_the_loop_against_a_replay_of_each_container(seed):
    rng = Random(seed)
    uses, period = [rng.choice([10, 20, 30, 120]) for _ in range(12)], rng.choice([0.23, 0.71, 1.9])
    order, cards = rng.choice([1, 1, 3]), math.ceil(sum(uses) / 120 / period) + rng.randint(3, 7)
    needs = [period * (at + (part + 0.5) / use) for at, use in enumerate(uses * 200) for part in range(0, use, 10)]
    arrivals, in_time = [0.0] * cards, []
    for container, need in enumerate(needs):
        if container >= cards and (container - cards) % order == 0:
            in_time.append(arrivals[container] <= need)
        if (container + 1) % order == 0:
            arrivals += [max(need, arrivals[container]) + 1] * order
    assert Refills(uses, period, 10, order).service(cards) == pytest.approx(np.mean(in_time), abs=0.02)


HEADINGS = "SD|CV|MOQ|Wk 1|Wk 2|Date|Qty|Safety|Safety days|Lead time SD|Cards|Price|Service|Z|Unit|Days per week|Jan|"
CELLS = "|a|0|1|2|30|0.5|95%|-1|1e300|1e-9|1e9|1,5|1:30|2 h|3 days|2026-01-05|2026-02-30|-|²|\x1b|$4"


@settings(max_examples=150, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(HEADINGS.split("|")), max_size=4), st.data())
def test_any_list_is_sized_or_refused(saved, more, data):
    cell = st.sampled_from(CELLS.split("|"))
    rows = [["Part", "Daily usage", "Lead time (days)", "Pack", *more]]
    rows += [["p", *(data.draw(st.just("3") | cell) for _ in rows[0][1:])] for _ in range(2)]
    answer = command("size", saved("\n".join(map(";".join, rows))), "--json")
    assert answer.code in (0, 2) and "Traceback" not in answer.err and "\x1b" not in answer.err


@pytest.mark.parametrize("typed", ["ÉCROU", "e\u0301crou", "écrou.", "éｃｒｏｕ"])
def test_a_name_typed_another_way_does_not_split_a_history(saved, typed):
    rows = [f"{name},2026-01-{day:02},100,2,10" for name, day in (("écrou", 5), (typed, 12), ("écrou", 19))]
    (part,) = kanbanlab.size(saved("\n".join(["Part,Date,Qty,Lead time (weeks),Pack", *rows]))).parts
    assert part.use_in_lead_time == 200 and "count as its own" in part.notes[0]


@pytest.mark.parametrize("heading", ["Suggested order qty", "Open order qty", "On order qty", "Reorder point"])
def test_todays_orders_and_stock_are_no_container(saved, heading):
    said = refusal("size", saved(f"Part,Daily usage,Lead time (days),{heading}\na,50,2,400\n"))
    assert "container size" in said and f"{heading}=" not in said


def test_cards_that_a_sheet_recommends_are_not_todays(first):
    assert first("Part,Daily usage,Lead time (days),Pack,Recommended cards\na,50,2,10,12\n").today is None


@pytest.mark.parametrize(("cell", "use"), [("5 dozen", 120), ("１２．５", 25)])
def test_numbers_as_they_are_written(first, cell, use):
    assert first(f"Part,Daily usage,Lead time (days),Pack\na,{cell},2,10\n").use_in_lead_time == use


@pytest.mark.parametrize(
    ("heading", "use"),
    [("Annual demand (000s)", 5040), ("Annual demand (thousands)", 5040), ("Quarterly demand", 20)],
)
def test_a_heading_may_scale_the_use(first, heading, use):
    assert first(f"Part,{heading},Lead time (days),Pack\na,630,2,10\n").use_in_lead_time == pytest.approx(use)


def test_decimal_commas_between_tabs_make_a_dot_mark_thousands(first):
    assert first("Part\tDaily usage\tLead time (days)\tPack\na\t1.200\t2,5\t10\n").use_in_lead_time == 3000


def test_a_use_in_boxes_is_not_taken_for_parts(saved):
    assert "counts containers" in refusal("size", saved("Part,Daily usage,Lead time (days),Pack\na,5 boxes,2,10\n"))


@pytest.mark.parametrize("heading", ["Qty per", "Scrap %", "Order frequency (days)", "Safety stock (cards)"])
def test_an_unused_column_that_would_add_cards_is_pointed_out(saved, heading):
    sized = kanbanlab.size(saved(f"Part,Daily demand,Lead time (days),Pack,{heading}\na,50,2,10,4\n"))
    assert f'"{heading}" is not used' in " ".join(sized.sheet.assumed)


def test_a_historys_spread_is_that_of_a_sample(first):
    # The sample's deviation of 700, 1,000 and 1,300 is 300, and 1,000 + 1.645 × 300 is 1,493.5. A population's is 245.
    part = first("Part,Lead time (weeks),Pack qty,Wk 1,Wk 2,Wk 3\nbolt,1,1,700,1000,1300\n")
    assert part.statistical == 1494
