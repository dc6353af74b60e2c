"""A doubt that matters is asked, every flag that is offered leads to its stated figure, and no flag is ignored."""

import shlex

import pytest

from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.parts.reading import read_parts
from kanbanlab.sheets.plant import read_plant
from tests.support import workbooks
from tests.support.commands import command, json_of, refusal
from tests.support.places import SHEETS
from tests.support.terminals import Terminal

ERP = "Operation,Workstation,Operation Time (min),{}\nmix,mixer,60,700\nfill,filler,30,700"


@pytest.fixture
def sheet(tmp_path):
    def written(text):
        if text.endswith(".csv"):
            return SHEETS / text
        (path := tmp_path / "line.csv").write_text(text, "utf-8")
        return path

    return written


def answered(inquiry, *answers):
    """Give each question in turn the answer that has these words, or else type them. All are asked at once."""
    assert len(inquiry.questions) == len(answers), [question.text for question in inquiry.questions]
    flags = inquiry.options
    for question, words in zip(inquiry.questions, answers, strict=True):
        assert question.lettered()["n"] == "none of these"
        flags |= question.flags_for(next((key for key, own in question.lettered().items() if words in own), words))
    return inquiry.answered(flags).settled().found


@pytest.mark.parametrize(
    ("text", "answers", "an_hour"),
    [
        ("half-empty-column.csv", [], 40),
        ("machine-list.csv", ["yes"], 20),
        ("crew-and-log.csv", ["readings", "one crew", "in a shift"], 54),
        ("numbered-tasks.csv", ['"Deluxe", with', "seconds"], 180),
        ("numbered-tasks.csv", ["each have", "minutes"], 3),
        (ERP.format("Batch Size"), ["those under"], 700),
        (ERP.format("BOM Qty"), ["those under"], 700),
        (
            "Step,Span,Setup,Crew\ncut,1,30,2\nfit,2,10,3",
            ['"Span"', "minutes", "minutes", "60", "one crew"],
            60 / (2 + 1 / 6),
        ),
        ("Station,Line 1,Line 2\na,9,20\nb,9,7\nc,20,7", ['"Line 1", with', "minutes"], 3),
        ("Process,Time (min)\nsaw,6\nsaw,6\npack,2", ["side by side"], 20),
        (
            "Machine,Quantity kg,Time (h)\ndye,100,1\ndye,300,3\ndye,200,2",
            ["those under", "readings"],
            100,
        ),
        ("Op,Manual time (s),Machine time (s)\na,10,50", ["the sum"], 60),
        ("Station,Time (s),Kind\n1,50,VA\n1,40,NVA\n1,30,waste\n2,20,VA\n2,20,NVA\n2,20,waste", ["tasks done"], 30),
        ("Op,Time (s),Time (min)\ncut,30,0.5\nfit,90,1.5", [], 40),
        ("Station,Part,Time (s)\nA,bolt,30\nA,nut,30\nB,bolt,20\nB,lid,20", ["its pieces"], 60),
        ("Operation,SAM\nhem,12\nseam,30", ["seconds"], 120),
        ("Op,CT (s),Crew,Crew\ncut,30,1,2\nfit,40,3,1", ["do without"], 90),
        ("Op,CT (s),Rejects\na,60,5\nb,30,3", ["per cent"], 60 * 0.95 * 0.97),
        ("Op,Machine,Time (min)\nturn,lathe,6\nslot,mill,4\nface,lathe,6", ["yes"], 5),
        ("Station,Time (s),Efficiency rating\nsaw,60,80%\npack,30,90%", [], 48),
        ("Operation,sam_sec\nhem,12\nseam,30", [], 120),
        ("Operation,Time (min),Station (Before)\nhem,1,St1\nseam,2,St1\npress,2,St2", ["yes"], 20),
        ("Operation,Time (min),Cost\nhem,1,5\nseam,2,5\npress,2,5\n,5,15", [], 30),
        ("Part,Station,Time (min)\n" + "\n".join(f"p{at},saw,{at}" for at in range(1, 13)), ["p12"], 5),
    ],
)
def test_one_round_of_answers_gives_the_right_output(sheet, text, answers, an_hour):
    assert answered(read_plant(sheet(text)), *answers).output.most == pytest.approx(an_hour, rel=0.005)


@pytest.mark.parametrize(
    ("name", "answers", "cards"),
    [
        ("near-heading.csv", ["smallest order", "the days"], [1, 4, 1, 7, 2]),
        ("garment-size.csv", ["no"], [5, 4, 7, 3, 2]),
        ("week-column.csv", ["working days"], [11, 7]),
    ],
)
def test_one_round_of_answers_gives_the_right_cards(name, answers, cards):
    parts = answered(read_parts(SHEETS / name), *answers).parts
    assert [-(-round(part.use * 1.1, 6) // part.container) for part in parts] == cards


def test_a_minimum_stock_may_be_the_safety_stock(sheet):
    inquiry = read_parts(sheet("Part,Daily use,Lead time (days),Pack qty,Minimum stock\nbolt,10,5,10,25"))
    assert answered(inquiry, "yes").parts[0].safety == pytest.approx(25 / 50)


def test_a_long_list_with_a_route_and_a_column_of_zeros_is_still_a_list_of_used_parts(sheet):
    rows = [f"p{min(at, 9)},Line 1,25,0,3650,7,10" for at in range(11)]
    headings = "Part Number,Work Center,Cycle Time (min),Avg Weekly Demand,Annual Demand,Lead Time (weeks),Pack Qty"
    first, *_ = read_parts(sheet("\n".join([headings, *rows]))).settled().found.parts
    assert first.use == pytest.approx(3650 * 7 / 52, rel=0.005)


def test_a_lead_time_of_0_in_some_rows_of_a_history_is_passed_over(sheet):
    text = (SHEETS / "week-column.csv").read_text().replace("fuse,2025-W03,50,10", "fuse,2025-W03,50,0")
    assert [part["toyota"] for part in json_of("size", sheet(text))["parts"]] == [11, 7]


def test_a_guess_that_cannot_be_read_becomes_a_question(sheet):
    inquiry = read_parts(sheet('SKU,Size,Lead time (days),MOQ,ADU\nvest,"80, 85",10,50,20'))
    assert inquiry.is_open and inquiry.answered(inquiry.questions[0].flags_for("a")).found.parts[0].container == 50


def test_a_stated_use_with_no_period_beside_a_history_is_asked_about(sheet):
    path = sheet("Part,Wk 1,Wk 2,Forecast,Lead time (weeks),Pack\nbolt,10,30,50,2,10")
    assert [answered(read_parts(path), words).parts[0].use for words in ("history", "a week")] == [40, 100]


def test_a_daily_use_that_is_noted_each_month_is_daily(sheet):
    rows = (f"2026-0{month}-01,bolt,6,10,12" for month in (1, 2, 3))
    text = "\n".join(["date,sku,daily_demand,lead_time_days,pack", *rows])
    assert json_of("size", sheet(text))["parts"][0]["use_in_lead_time"] == 60


def test_a_doubt_that_changes_little_is_marked_and_not_asked(sheet):
    inquiry = read_plant(sheet("Op,CT (s),Operators\ncut,30,2\nweld,60,1"))
    assert not inquiry.questions and "in parallel" in inquiry.found.table.rows[0].guesses["machines"]


def test_a_script_runs_on_a_guess_and_each_flag_gives_what_it_promises():
    report = json_of("run", SHEETS / "machine-list.csv", "--replications", 2)
    (question,) = report["sheet"]["questions"]
    assert question["question"] in report["warnings"][0] and len(question["answers"]) == 2
    for words, flags in question["answers"].items():
        settled = json_of("run", SHEETS / "machine-list.csv", "--replications", 2, *shlex.split(flags))
        assert f"makes {settled['metrics']['throughput']['mean']:.3g} an hour" in words
        assert not settled["sheet"]["questions"]


def test_a_script_is_refused_with_every_open_question():
    said = refusal("run", SHEETS / "numbered-tasks.csv")
    assert all(words in said for words in ("--column Basic=time", "--assume unit=s", "none of these"))


def test_no_flag_is_made_of_a_made_up_answer(sheet):
    said = refusal("size", path := sheet("Part,Annual demand,Pack qty\nbolt,9000,50"))
    assert "10" not in said.replace(str(path), "")


def test_a_flag_is_obeyed_or_refused(sheet):
    report = json_of("run", SHEETS / "operators-by-name.csv", "--column", "resource=name", "--replications", 2)
    assert list(report["stations"])[:2] == ["op-1", "op-2"]
    path = sheet("Op,CT (s),Machines,Helpers\ncut,30,1,2")
    assert '"Helpers" cannot be the mix' in refusal("run", path, "--column", "Helpers=mix")


@pytest.mark.parametrize(
    ("stated", "differs"),
    [("Output/hr,80", False), ("Output/hr,120", True), ("Capacity per shift,620", False), ("Capacity,9", True)],
)
def test_a_stated_output_is_held_against_ours(sheet, stated, differs):
    guesses = read_plant(sheet(f"Op,CT (s)\ncut,30\nweld,45\n{stated}")).found.table.guesses
    assert any("allow 80 an hour" in guess for guess in guesses) == differs


def test_a_workbooks_other_sheet_is_offered(tmp_path):
    path = workbooks.workbook(tmp_path / "a.xlsx", A="Op,CT (s)\ncut,30", B="Op,CT (s)\ncut,90", Notes="Read me")
    assert len(read_plant(path).questions[0].choices) == 2
    assert answered(read_plant(path), '"B"').output.most == 40
    path = workbooks.workbook(tmp_path / "b.xlsx", **{"A": "Op,CT (s)\ncut,-3", "B ": "Op,CT (s)\ncut,90"})
    assert answered(read_plant(path), '"B"').output.most == 40


def test_the_plant_is_shown_in_brief_and_the_account_on_request():
    brief, whole = (command("run", SHEETS / "machine-list.csv", *flags).err for flags in ([], ["--details"]))
    assert ["2", "turn", "9", "min", "?", "3", "20", "██████", "slowest"] in [row.split() for row in brief.split("\n")]
    assert "never varies" in whole and "never varies" not in brief


def test_a_terminal_asks_before_it_runs():
    with Terminal("run", SHEETS / "crew-and-log.csv", "--replications", 2) as terminal:
        terminal.wait_for("Your answer [a]")
        terminal.press("what?\n", then="one of the letters")
        terminal.press("\n", then="Your answer [a]")
        terminal.press("b\n", then="Your answer [a]")
        terminal.press("b\n", then="54 ██████ slowest")
        assert terminal.shows("--column worker_count=ignore")
    with Terminal("run", SHEETS / "numbered-tasks.csv") as terminal:
        terminal.wait_for("Your answer")
        terminal.press("n\n", then="-o tidy.xlsx")
        assert terminal.process.wait() == 2


def test_a_batch_that_the_user_gives_may_be_what_the_times_are_for(sheet):
    inquiry = read_plant(sheet("Process,Time (min)\nsaw,120\nplate,180"), SheetOptions(assume={"batch": "400"}))
    assert answered(inquiry, "a batch of 400").output.most == pytest.approx(400 / 3)


def test_a_station_with_a_name_like_a_heading_does_not_turn_the_table(sheet):
    text = "operation,workstation,time_in_mins\nCut,A,10\nMachine Shaft,B,15\nCycle time,C,12"
    assert read_plant(sheet(text)).settled().found.output.most == pytest.approx(4)


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize(("lead_times", "days"), [("2 6 1 5 3 2", 19 / 6), ("6 6 6 2 2 2", 2)])
def test_each_orders_lead_time_is_averaged_and_a_changed_one_is_the_latest(sheet, lead_times, days, separator):
    rows = [f"a,2026-03-0{day + 2},10,{lead},5" for day, lead in enumerate(lead_times.split())]
    text = "\n".join(["Part,Date,Usage,Lead time (days),Pack", *rows]).replace(",", separator)
    assert read_parts(sheet(text), SheetOptions()).found.parts[0].use == pytest.approx(10 * days)


def test_a_container_of_0_takes_the_size_that_is_given_for_all(sheet):
    path = sheet("Part,Daily usage,Lead time (days),Pack\na,10,2,0\nb,10,2,5")
    assert [part["container"] for part in json_of("size", path, "--container", 24)["parts"]] == [24, 5]


def test_a_column_that_is_not_offered_can_be_typed(sheet):
    inquiry = read_plant(sheet("Step,Span,Reach\ncut,4,30\nfit,7,40"))
    assert inquiry.questions[0].flags_for("Reach") == SheetOptions(column={"Reach": "time"})
    assert "another column: --column HEADING=time" in refusal("run", inquiry.path)


def test_a_list_of_parts_in_unknown_words_is_asked_about_as_a_list(sheet):
    assert "Which column has each part's" in refusal("size", sheet("SKU,Mean zorp,Blick\na,0.5,32\nb,1.5,20"))
