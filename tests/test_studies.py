import pytest

from kanbanlab.studies.anova import main_effects
from tests.commands import command, json_of, refusal


def rows_of(study):
    (report,) = json_of("reproduce", study, "--quick")["studies"]
    return [{row["what"]: row for row in finding["rows"]} for finding in report["findings"]]


def test_the_sun_roof_table_and_the_trap_in_its_regression():
    table, _, regression, _ = rows_of("sunroof")
    assert len(table) == 11 and all(abs(row["difference"]) < 0.02 for row in table.values())
    assert regression["The printed fit: designs with negative stock"]["ours"] == 1025
    assert regression["The printed fit: most roofs a day"]["ours"] == pytest.approx(74.5, abs=0.05)


def test_the_auto_supplier_sheds_cards():
    fewest, placing = rows_of("auto-supplier")
    assert fewest["Fewest cards found"]["ours"] < fewest["Cards at the start"]["ours"] == 60
    best, even = placing.values()
    assert best["ours"] > even["ours"]


def test_the_gas_line():
    designs, _, by_spiders, _, _, variance = rows_of("gas-assembly")
    assert [row["difference"] for what, row in designs.items() if what.endswith("stock")] == [0] * 4
    assert by_spiders["Mean over the sizes, 5 spiders"]["ours"] < by_spiders["Mean over the sizes, 2 spiders"]["ours"]
    assert len(variance) == 5 and 0 < sum(row["ours"] for row in variance.values()) <= 100


def test_annealing_never_beats_the_proven_optimum():
    example, gaps = rows_of("rework-cell")
    assert round(example["The printed solution"]["ours"]) == 87_856
    assert all(row["ours"] >= 0 for row in gaps.values())


def test_the_report_has_three_columns_and_a_chart():
    text = command("reproduce", "Supply-Chain", "--quick").out
    assert all(words in text for words in ("Published", "Ours", "68,897.00", "63,155.30", "-8.3%", "Cut down", "┤"))
    assert 'Did you mean "sunroof"' in refusal("reproduce", "sunrof")


def test_anova_by_hand():
    # The effects are 3 and 1, and the interaction 0.5: sums of squares 36, 4 and 1.
    signs = [(-1, -1), (-1, 1), (1, -1), (1, 1)]
    first, second = main_effects(signs, [3 * a + b + a * b / 2 for a, b in signs])
    assert (first.f_ratio, second.f_ratio, first.share_of_variance) == pytest.approx((36, 4, 36 / 41))
    assert not first.significant, "with one degree of freedom, F has to pass 161"
