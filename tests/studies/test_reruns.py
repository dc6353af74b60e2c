"""The reruns: their figures, and that each conclusion changes when the figures do."""

import pytest

from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.scenario.loading import load
from kanbanlab.studies import auto_supplier, gas_assembly, rework_cell, sunroof, supply_chain
from kanbanlab.studies.anova import main_effects
from kanbanlab.studies.findings import Lab
from tests.support.commands import command, json_of, refusal

QUICK = Lab(quick=True)


def rerun(study):
    """Each finding's rows by name, and each finding's remark."""
    (report,) = json_of("reproduce", study, "--quick")["studies"]
    findings = report["findings"]
    assert all(finding.keys() == {"title", "rows", "remark"} for finding in findings)
    return [{row["what"]: row for row in one["rows"]} for one in findings], [one["remark"] for one in findings]


def change_line(monkeypatch, study, changes):
    monkeypatch.setattr(study, "load", lambda name, own=None: load(name, changes | (own or {})))


def test_the_sun_roof_table_and_the_trap_in_its_regression():
    (table, _, regression, front), remarks = rerun("sunroof")
    worst = max(abs(row["difference"]) for row in table.values())
    assert len(table) == 11 and worst < 0.02
    assert f"With them, the largest difference is {worst:.1%}" in remarks[0]
    # The text's demand of 680 roofs in 19 days.
    assert float(remarks[0].split("ships at most ")[1].split()[0]) == pytest.approx(680 / 19, rel=0.01)
    assert regression["The printed fit: designs with negative stock"]["ours"] == 1025
    assert regression["The printed fit: most roofs a day"]["ours"] == pytest.approx(74.5, abs=0.05)
    # A day of 28,800 s, at 550 s a roof.
    assert "at most 52.4 roofs a day" in remarks[2]
    assert "printed fit promises the impossible: a negative stock for 1,025 designs, and 74.5 roofs a day" in remarks[2]
    assert f"beats {front['Printed designs that ours match or beat']['ours']} of the 10" in remarks[3]


def test_a_faster_sun_roof_line_changes_the_conclusions(monkeypatch):
    change_line(monkeypatch, sunroof, {"assembly.time": "288 s"})
    table, _, regression, _ = sunroof.rerun(QUICK)
    worst = max(abs(row.difference) for row in table.rows)
    assert worst > 0.5 and f"With them, the largest difference is {worst:.1%}" in table.remark
    assert "at most 100.0 roofs a day" in regression.remark and "74.5" not in regression.remark


def test_a_sound_fit_is_not_blamed(monkeypatch):
    always_ten = (10, *[0] * 14)
    monkeypatch.setattr(sunroof, "PRINTED_FITS", {"throughput": always_ten, "stock": always_ten})
    assert "The printed fit promises nothing impossible" in sunroof.regression(QUICK).remark


def test_the_auto_supplier_sheds_cards():
    (fewest, placing), remarks = rerun("auto-supplier")
    assert fewest["Fewest cards found"]["ours"] < fewest["Cards at the start"]["ours"] == 60
    assert fewest["Their service level, %"]["ours"] >= 70 and "meets the goal" in remarks[0]
    best, even = placing.values()
    assert best["ours"] > even["ours"]


def test_a_winner_that_misses_the_goal_is_reported_so(monkeypatch):
    change_line(monkeypatch, auto_supplier, {"goal.require": ["cards <= 5"], "run.length": "10 days"})
    assert "misses the goal" in next(auto_supplier.rerun(QUICK)).remark


def test_the_gas_line():
    (designs, _, by_spiders, _, _, variance, _), remarks = rerun("gas-assembly")
    assert [row["ours"] for what, row in designs.items() if what.endswith("stock")] == [1450, 475, 570, 660]
    assert "not a reproduction" in remarks[0] and "without stock-outs reproduces" in remarks[0]
    assert 'cheapest design is "The swarm"' in remarks[0]
    assert by_spiders["Mean over the sizes, 5 spiders"]["ours"] < by_spiders["Mean over the sizes, 2 spiders"]["ours"]
    assert "not a test of that finding" in remarks[4] and "reproduce" not in remarks[4]
    # The aisles move a tour by 108 s, the distance by 21 s and the width by 16 s. The buffers do not move it.
    shares = {what.split(":")[0]: row["ours"] for what, row in variance.items()}
    assert shares["aisle length"] > shares["supermarket width"] + shares["distance to the line"] + shares["buffer size"]
    assert shares["buffer size"] < 5


def test_gas_designs_that_run_out_are_reported_so(monkeypatch):
    changes = {"spiders.walk_back": "10 min", "costs.backlog": 10_000, "run.replications": 5}
    change_line(monkeypatch, gas_assembly, changes)
    remark = gas_assembly.four_designs(QUICK).remark
    assert "without stock-outs does not reproduce" in remark and '"The swarm"' not in remark


def test_the_swarms_design_is_compared_with_the_printed_one():
    printed = gas_assembly.design_of(*gas_assembly.PRINTED["The swarm"][:3])
    same, other = QUICK.referee(load("gas-assembly")).score_all([printed, printed | {"spiders": 3}])
    assert "475 pieces reproduces" in gas_assembly.swarm(same).remark
    assert "475 pieces does not reproduce" in gas_assembly.swarm(other).remark


def test_buffer_size_is_put_to_the_test_only_where_times_vary():
    uneven = load("gas-assembly", {"valve.time": {"dist": "exponential", "mean": "17 s"}})
    assert "hardly matters reproduces" in gas_assembly.buffer_remark(uneven, 0.02)
    assert "hardly matters does not reproduce" in gas_assembly.buffer_remark(uneven, 0.3)


def test_the_best_gas_design_costs_more_over_forty_hours():
    finding = gas_assembly.longer_run(Lab(), load("gas-assembly").design())
    short, long, plant_short, plant_long, *_ = (row.ours for row in finding.rows)
    assert (short, long) == (pytest.approx(48.5, abs=0.1), pytest.approx(51, abs=0.5))
    assert f"The best known design costs {long - short:.2f} an hour more over 40 h" in finding.remark
    # The plant's design never runs out, so it pays only for its 1,450 pieces and three spiders.
    assert plant_short == plant_long == pytest.approx(0.08 * 1450 + 20 * 3)
    assert "Our swarm's design shows no clear change" in finding.remark


@pytest.mark.parametrize(("change", "words"), [(Estimate(-2, 1), "2.00 an hour less"), (Estimate(2, 3), "no clear")])
def test_a_longer_run_may_cost_less_or_the_same(change, words):
    assert words in gas_assembly.length_remark("It", change)


def test_the_rework_example_and_annealings_gaps():
    (example, gaps), remarks = rerun("rework-cell")
    assert round(example["The printed solution"]["ours"]) == 87_856
    assert round(example["The optimum, by Dinkelbach's iteration"]["ours"], 2) == 61_333.38
    # 87,856 against the printed 89,059, and against the optimum.
    assert "does not give the printed cost: it differs by 1.4%" in remarks[0]
    assert "The printed solution is not optimal: it costs 43.2% more" in remarks[0]
    first, second, mean = (row["ours"] for row in gaps.values())
    assert min(first, second) >= 0 and mean == pytest.approx((first + second) / 2)
    assert f"ends {mean:.1f}% above the optimum" in remarks[1]


def test_a_rework_study_that_printed_the_optimum_would_be_told_so(monkeypatch):
    best = load("rework-cell").best_known
    change_line(monkeypatch, rework_cell, {f"knobs.{knob}.start": value for knob, value in best.items()})
    monkeypatch.setattr(rework_cell, "PRINTED_COST", 61_333)
    remark = next(rework_cell.rerun(QUICK)).remark
    assert "equation gives the printed cost" in remark and "The printed solution is optimal" in remark


def test_the_supply_chains_conclusions():
    _, (remark,) = rerun("supply-chain")
    # 59,907 against the printed 74,465, and 63,155 against the optimum of 54,444.
    assert "does not give the printed costs: it differs by up to 19.5%" in remark and "costs 16.0% more" in remark
    assert "Sarker and Wang's does not reproduce" in remark and "their k in another order" in remark


@pytest.mark.parametrize(
    ("older", "words"),
    [
        (((901, 6, 5, 7, 4, 5), 56_953), ("equation gives the printed costs", "k in the same order")),
        (((900, 6, 5, 7, 4, 5), 99_000), ("does not give the printed costs", "does not support our reading")),
    ],
)
def test_other_printed_chains_lead_to_other_conclusions(older, words, monkeypatch):
    printed = {"The study's GA": ((729, 5, 7, 8, 4, 4), 54_444), "Sarker and Wang": older}
    monkeypatch.setattr(supply_chain, "PRINTED", printed)
    (finding,) = supply_chain.rerun(QUICK)
    assert all(part in finding.remark for part in (*words, "design is optimal", "Sarker and Wang's reproduces"))


def test_the_report_has_three_columns_and_a_chart():
    text = command("reproduce", "Supply-Chain", "--quick").out
    assert all(words in text for words in ("Published", "Ours", "68,897.00", "63,155.30", "-8.3%", "Cut down", "┤"))
    assert 'Did you mean "sunroof"' in refusal("reproduce", "sunrof")


def test_anova_by_hand():
    # The effects are 3 and 1, and the interaction 0.5: sums of squares 36, 4 and 1.
    signs = [(-1, -1), (-1, 1), (1, -1), (1, 1)]
    first, second = main_effects(signs, [3 * a + b + a * b / 2 for a, b in signs])
    assert (first.f_ratio, second.f_ratio, first.share_of_variance) == pytest.approx((36, 4, 36 / 41))
    # With one degree of freedom, F has to pass 161. These effects give 169 and 144.
    first, second = main_effects(signs, [13 * a + 12 * b + a * b for a, b in signs])
    assert first.significant and not second.significant
