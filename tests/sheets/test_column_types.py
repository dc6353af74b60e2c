"""A column is read in one way, from all its rows, in a sheet of stations and in a parts list alike."""

import re
from random import Random

import pytest

import kanbanlab
from kanbanlab.errors import InputError
from kanbanlab.quantities.units import HOUR
from kanbanlab.sheets.parts.meanings import meaning_named
from tests.support.commands import command, json_of, refusal
from tests.support.places import SHEETS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LIST = "Part,Daily usage,Lead time (days),Pack qty"


@pytest.fixture
def saved(tmp_path):
    def saving(*rows):
        (path := tmp_path / "sheet.csv").write_text("\n".join(rows), "utf-8")
        return path

    return saving


def sized(path, **options):
    return {part.name: part for part in kanbanlab.size(path, **options).parts}


def test_a_late_row_counts_as_much_as_the_first(saved):
    plain = [f"p{number},100,4,50,0,," for number in range(70)]
    late = ["bolt,100,4,50,20,,", "nut,100,4,50,0,500,", "pin,100,4,50,0,,50"]
    parts = sized(saved(f"{LIST},Safety %,MOQ,Std dev", *plain, *late))
    # 400 × 1.2 ÷ 50 is 9.6, and (400 + 1.645 × 50 × √4) ÷ 50 is 11.3.
    assert (parts["bolt"].toyota, parts["pin"].statistical) == (10, 12)
    assert parts["nut"].advised > parts["p0"].advised == 8


def test_a_safety_factor_has_one_reading_for_its_column_which_is_stated(saved):
    path = saved(f"{LIST},Safety factor", "bolt,100,4,50,1.2", "nut,100,4,50,1.5")
    assert [part.toyota for part in sized(path).values()] == [10, 12]
    assert "1.2 is a margin of 20%" in " ".join(json_of("size", path)["sheet"]["assumed"])


@pytest.mark.parametrize("other", [0.1, 20])
def test_a_safety_factor_that_is_unclear_is_asked_about(saved, other):
    path = saved(f"{LIST},Safety factor", "bolt,100,4,50,1.2", f"nut,100,4,50,{other}")
    assert "safety (multiplier)" in refusal("size", path)
    for said, safety in (("fraction", 1.2), ("%", 0.012)):
        assert sized(path, column={"Safety factor": f"safety ({said})"})["bolt"].safety == pytest.approx(safety)


def test_a_demand_in_thousands_is_not_served_in_full():
    # In 8 hours, a station of 45 s makes 640.
    report = json_of("run", SHEETS / "thousands.csv")
    assert report["metrics"]["service_level"]["mean"] == pytest.approx(640 / 1200, abs=0.002)


@pytest.mark.parametrize(("demand", "a_day"), [("1.200", 1200), ("50 dozen", 600), ("1.2k", 1200), ("1.25", 1.25)])
def test_both_readers_take_the_same_demand(saved, demand, a_day):
    line = kanbanlab.load(saved(f"Demand per day,{demand}", "", "Station,Cycle time (s)", "cut,30", "fold,45"))
    assert line.demand_at(0) * 8 * HOUR == pytest.approx(a_day)
    assert sized(saved(LIST, f"bolt,{demand},1,50"))["bolt"].use_in_lead_time == pytest.approx(a_day)


def test_both_readers_take_the_same_shares(saved):
    (cut,) = kanbanlab.load(saved("Station,Cycle time (s),Scrap %,CV", "cut,30,0.5,30")).stations
    assert (cut.scrap, cut.time.values[1]) == pytest.approx((0.005, 0.3))
    bolt = sized(saved(f"{LIST},Safety %,CV", "bolt,1000,1,1,0.5,30"))["bolt"]
    # 1,000 + 1.645 × 300 is 1,493.5.
    assert (bolt.safety, bolt.statistical) == (pytest.approx(0.005), 1494)


def test_words_left_over_in_a_cell_are_never_dropped(saved):
    assert "50 gross" in refusal("run", saved("Station,Cycle time (s),Batch", "a,3,10", "b,4,50 gross"))
    report = json_of("size", saved(LIST, "bolt,50 gross,1,50", "nut,50,1,50"))
    assert [row["name"] for row in report["rejected"]] == ["bolt"]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("unit price", "price"),
        ("demand variance", "variance"),
        ("Safety days", "safety_time"),
        ("safety (%)", "safety"),
    ],
)
def test_a_flag_may_name_a_meaning_by_a_heading_that_begins_with_another(text, meaning):
    assert meaning_named(text)[0] == meaning


def test_standard_times_may_be_of_two_products():
    line = kanbanlab.load(SHEETS / "standard-times.csv")
    plant = line.network
    seconds = {
        (plant.products[one.product].name, one.table.name): one.table.time.mean / 1000 for one in plant.operations
    }
    assert [seconds["small", "cut"], seconds["large", "cut"], seconds["large", "pack"]] == [60, 70, 35]


# Each column's cells. Some are rare, so that a reader which looks at only some rows will miss them.
LIST_COLUMNS = {
    "Daily usage": (["100", "40", "900"], ["1.200", "2.5", "1,500", "3 dozen", "700 per week"]),
    "Lead time (days)": (["4", "10", "2"], ["0.5", "2 weeks"]),
    "Pack qty": (["50", "10"], ["1.000", "25 pcs"]),
    "Safety %": (["0", "0.5"], ["20", "15%"]),
    "Safety factor": (["", "1"], ["1.2", "0.2", "25"]),
    "MOQ": ([""], ["500"]),
    "CV": (["", "0.3"], ["30", "1.5"]),
}


def cards_or_refusal(path):
    try:
        sizing = kanbanlab.size(path)
    except InputError:
        return "refused"
    cards = {part.name: (part.toyota, part.statistical, part.simulated, part.advised) for part in sizing.parts}
    return cards, {row.name for row in sizing.rejected}


@pytest.mark.parametrize("seed", range(25))
def test_shuffling_a_lists_rows_changes_no_parts_cards(saved, seed):
    rng = Random(seed)
    headings = [*list(LIST_COLUMNS)[:3], rng.choice(["Safety %", "Safety factor"]), rng.choice(["MOQ", "CV"])]

    def row(name, rarity):
        cells = [rng.choice(LIST_COLUMNS[heading][rng.random() < rarity]) for heading in headings]
        return ",".join([name, *(f'"{cell}"' for cell in cells)])

    rows = [row(f"p{number}", 0) for number in range(64)] + [row(f"odd{number}", 0.4) for number in range(3)]
    in_order = cards_or_refusal(saved(",".join(["Part", *headings]), *rows))
    for reordered in (rows[::-1], rng.sample(rows, len(rows))):
        assert cards_or_refusal(saved(",".join(["Part", *headings]), *reordered)) == in_order


HEADINGS = re.split(
    r";\s",
    """Station; Process; Part; Product; Work centre; Seq; Cycle time (s); Std time small (s); ct_std_large_s; Takt; Std;
CV; Min (s); Max (s); Obs 1; Obs 2; UPH; Machines; Operators; Cards; Batch; Container; C/O (min); Scrap %; FPY;
OEE; Uptime; MTBF / MTTR (min); Downtime (min/shift); Demand per day; Annual demand (000s); Lead time (days); LT;
Unit; Period; Pack qty; MOQ; Safety factor; Z; Service level; Std dev; Wk 1; Wk 2; Wk 3; Date; Qty; Shifts;
Hours per day; Feeds; Predecessors; Price; Notes;""",
)
USABLE = (["Station", "Cycle time (s)"], ["Part", "Daily usage", "Lead time (days)", "Pack qty"], [])
ODD_CELLS = [
    "",
    "0",
    "0.5",
    "1.200",
    "95%",
    "2 h",
    "1m20s",
    "40-50",
    "3 dozen",
    "a",
    "b",
    "?",
    "-1",
    "2026-01-05",
    "4 / 1",
]


@pytest.mark.parametrize("seeds", [range(start, start + 100) for start in range(0, 400, 100)], ids=str)
def test_a_table_with_mixed_headings_ends_in_a_result_or_a_clear_error(saved, tmp_path, seeds):
    results = 0
    for seed in seeds:
        rng = Random(seed)
        headings = rng.choice(USABLE) + rng.sample(HEADINGS, rng.randint(1, 6))
        rows = [
            [
                name,
                *(rng.choice(ODD_CELLS if rng.random() < 0.1 else ["1", "2", "5", "30", "90"]) for _ in headings[1:]),
            ]
            for name in rng.choices("abcdef", k=rng.randint(1, 5))
        ]
        path = saved(*map(",".join, [headings, *rows]))
        words = ("size", path) if "Pack qty" in headings else ("new", tmp_path / f"{seed}.toml", "--from", path)
        answer = command(*words)
        assert answer.code == 0 or (answer.code == 2 and "sheet.csv" in answer.err), (seed, answer.err)
        results += answer.code == 0
    assert results > 20


def test_a_multiplier_in_both_the_heading_and_the_cell_counts_once(saved):
    path = saved("Part,Daily usage (thousands),Lead time (days),Pack qty", "bolt,2 thousand,1,50", "nut,3,1,50")
    assert [part.use_in_lead_time for part in sized(path).values()] == [2000, 3000]


def test_the_spread_of_another_figure_is_not_the_times(saved):
    (cut,) = kanbanlab.load(saved("Station,Cycle time (s),Weight mean,Weight std", "cut,30,500,12")).stations
    assert cut.time.bounds == (30_000, 30_000)


def test_a_unit_is_no_part_of_a_stations_name(saved):
    line = kanbanlab.load(saved("Product,Saw (s),Drill (min)", "left,30,1", "right,40,2"))
    assert [station.name for station in line.stations] == ["Saw", "Drill"]
