"""`optimize` as advice to a plant, and the optimizer as an opponent."""

from itertools import product

import pytest

from kanbanlab.course.lesson import course
from kanbanlab.evaluation.referee import Referee, with_a_goal
from kanbanlab.game.challenge import challenge
from kanbanlab.game.stars import stars
from kanbanlab.scenario.loading import build, held_at_users_values, load, with_runs
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.contest.par import find_par
from tests.support.commands import command, json_of, refusal
from tests.support.lines import exponential, line_of
from tests.support.places import LINES

TRUCKS = LINES / "two-trucks.toml"
SHORTER = ("--set", "run.length=80 h", "--set", "run.warmup=100 h", "--budget", 150)
CELL = """Name,Cycle time (s),CV,Cards,Container size,Scrap,Uptime,Repair (min)
saw,40,0.3,6,5,,,
press,52,0.5,6,5,2%,92%,15
weld,48,0.3,6,5,,,
paint,45,0.2,6,5,1%,97%,10
pack,30,0.2,2,5,,,
"""


def compiled(scenario):
    return Referee(scenario, "compiled")


def test_the_manuals_sheet_loses_cards_and_keeps_none_that_does_nothing(tmp_path):
    (path := tmp_path / "cell.csv").write_text(CELL)
    report = json_of("optimize", path, "--set", "run.length=60 h", "--set", "run.warmup=10 h")
    assert report["feasible"] and report["metrics"]["cards"]["mean"] <= 11 and report["design"]["K5"] == 1
    assert report["today"]["metrics"]["cards"]["mean"] == 26
    saw = report["changes"][0]
    # The saw is quicker than the press, so each of its spare cards is a full container of five.
    assert saw["what"] == "saw cards"
    assert saw["alone"]["stock"]["mean"] == pytest.approx(5 * (saw["proposed"] - 6), rel=0.01)
    assert report["differences"]["stock"]["verdict"] == "lower"


def test_the_report_opens_with_today_against_the_proposal():
    opening = command("optimize", "sunroof", "--details").out.split("K1=")[0]
    assert all(words in opening for words in ("Today", "Proposal", "forming cards", "±", "short of the goal"))


@pytest.mark.parametrize("seed", [1, 4])
def test_rare_large_shortages_leave_a_winner_that_holds_on_other_luck(seed):
    report = json_of("optimize", TRUCKS, *SHORTER, "--seed", seed)
    assert report["feasible"] and report["objective"] < 0.6 * report["today"]["objective"]
    fresh = with_runs(load(TRUCKS, {"run.length": "80 h"}), 77, 60)
    assert compiled(fresh).score(report["design"]).metrics["service_level"].mean > 0.97


def test_a_start_that_cannot_move_gets_the_cards_that_it_needs(tmp_path):
    (path := tmp_path / "few.toml").write_text(TRUCKS.read_text().replace("cards = 40", "cards = 5"))
    report = json_of("optimize", path, *SHORTER)
    # An order of 460 takes 23 containers of 20.
    assert report["feasible"] and report["design"]["K5"] >= 23 and report["today"]["jam"]
    assert command("run", path, *SHORTER[:4], f"K5={report['design']['K5']}").code == 0


def test_a_range_that_is_too_narrow_says_how_to_widen_it(tmp_path):
    text = TRUCKS.read_text().replace("cards = 40", 'cards = "F"') + "[knobs]\nF = { start = 8, min = 1, max = 9 }\n"
    (path := tmp_path / "narrow.toml").write_text(text)
    assert "--set knobs.F.max=27" in refusal("optimize", path, *SHORTER)


def test_with_no_goal_a_start_that_cannot_move_is_measured_by_plenty_of_cards():
    line = line_of({"time": "1 min", "cards": 2}, customer={"every": "1 h", "quantity": 30}, length="50 h")
    assert optimize(line).winner.design == {"K1": 30}


@pytest.mark.parametrize("budget", [1, 3, 10, 30])
def test_a_small_budget_never_gives_up_a_start_that_meets_the_goal(budget):
    line = load("auto-supplier", {"run.length": "20 days", "run.replications": 20})
    assert all(optimize(line, budget=budget, seed=seed).winner.feasible for seed in (1, 2, 3))


def base_stock(service, length, replications):
    """With K cards, the service level is 1 - 0.7^K: 88.24% for six, and 91.76% for seven."""
    tables = {"customer": {"every": exponential("1 min"), "if_short": "wait"}}
    tables["goal"] = {"minimize": "cards", "require": [f"service_level >= {service}"]}
    return line_of({"time": exponential("0.7 min"), "cards": 15}, length=length, replications=replications, **tables)


def test_the_winner_is_the_cheapest_design_that_theory_allows():
    assert optimize(base_stock(0.9, "200 h", 10)).winner.design == {"K1": 7}


def test_a_design_inside_the_safety_margin_wins_if_it_truly_meets_the_goal():
    assert optimize(base_stock(0.9155, "20 h", 10)).winner.design == {"K1": 7}
    assert optimize(base_stock(0.9195, "20 h", 10)).winner.design == {"K1": 8}


def test_a_few_unlucky_runs_do_not_cost_the_plant_a_card(tmp_path):
    line = base_stock(0.905, "20 h", 5)
    seed = next(seed for seed in range(100) if not compiled(with_runs(line, seed, None)).score({"K1": 7}).feasible)
    (path := tmp_path / "line.toml").write_text(
        f"""format = 1
        run = {{ length = "20 h", warmup = "10 h", replications = 5, seed = {seed} }}
        station = [{{ name = "s1", time = {{ dist = "exponential", mean = "0.7 min" }}, cards = 15 }}]
        customer = {{ every = {{ dist = "exponential", mean = "1 min" }}, if_short = "wait" }}
        goal = {{ minimize = "cards", require = ["service_level >= 0.905"] }}
        """
    )
    report = json_of("optimize", path)
    runs = report["replications"]
    assert report["design"] == {"K1": 7} and report["feasible"] and runs > 5
    assert f"add --replications {runs}" in report["notes"][-1]
    assert json_of("run", path, "K1=7", "--replications", runs)["metrics"] == report["metrics"]
    assert json_of("run", path, "--replications", runs)["metrics"] == report["today"]["metrics"]
    told = json_of("optimize", path, "--replications", 5)
    assert told["design"] == {"K1": 8} and told["feasible"] and told["replications"] == 5


def test_a_search_stops_when_it_has_converged():
    assert optimize(load("sunroof"), budget=100_000).evaluations < 2000


def test_the_games_optimizer_improves_a_line_of_200_stations(short_searches):
    stations = [{"time": {"dist": "uniform", "min": "50 s", "max": "60 s"}, "cards": 8} for _ in range(199)]
    line = with_a_goal(line_of(*stations, {"time": "70 s", "cards": 8}, length="10 h", warmup="30 h"))
    (outcome,) = Lineup(compiled(line), ["auto"], 1).run()
    assert outcome.winner.feasible and outcome.winner.objective < 0.5 * compiled(line).score().objective


@pytest.mark.parametrize("name", ["push-and-pull", "pareto-front", "hidden-stock", "improve"])
def test_the_optimizer_earns_three_stars_in_the_lessons(name):
    (lesson,) = [lesson for lesson in course() if lesson.name == name]
    referee = compiled(lesson.played_scenario)
    (outcome,) = Lineup(referee, [lesson.method], 7).run()
    assert stars(outcome.winner, referee.score(lesson.solution), lesson.stars) == 3 and outcome.referee_tries


def test_the_optimizer_does_not_read_par_and_keeps_to_a_limit_on_tries():
    line = load("sunroof-demand")
    without_par = build(line.document | {"best_known": None}, line.name)
    first, second = (Lineup(compiled(one), ["auto"], 2, most_tries=3).run()[0] for one in (line, without_par))
    assert first.winner.design == second.winner.design and 1 <= first.referee_tries <= 3


def test_par_is_the_best_of_all_designs_whether_enumerated_or_searched():
    referee = compiled(held_at_users_values(load("sunroof"), {"K1": 3, "B": 2}))
    every = referee.score_all([{"K2": a, "K3": b} for a, b in product(range(1, 16), repeat=2)], brief=True)
    best = min(result.rank for result in every)
    assert find_par(referee).rank == find_par(referee, most_events=0).rank == best


@pytest.mark.parametrize(
    ("word", "design"),
    [("otter", {"K1": 1, "K2": 3, "K3": 3, "B": 5}), ("north", {"K1": 1, "K2": 5, "K3": 6, "K4": 4, "B": 5})],
)
def test_a_challenges_par_is_as_good_as_a_careful_players_design(word, design):
    line = challenge(word, compiled)
    par, played = compiled(line).score_all([line.best_known, design])
    assert played.feasible and par.rank <= played.rank
