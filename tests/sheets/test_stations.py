"""Plants' own sheets, each against an answer worked out by hand."""

from random import Random

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from kanbanlab.errors import InputError
from kanbanlab.scenario.capacity import capacities
from kanbanlab.scenario.loading import load
from kanbanlab.scenario.provenance import facts
from kanbanlab.sheets.histories import with_histories
from kanbanlab.sheets.opening import open_scenario
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.plant import read_plant
from tests.support.commands import command, json_of, refusal
from tests.support.lines import means
from tests.support.places import SHEETS

# The stations, and the parts an hour.
RUNNING = {
    "takt-footer": ("cut bend pack", 60),
    "ten-machines": ("lathe wash", 60),
    "operators": ("pick pack label", 72),
    "system-export": ("Turn Grind Deburr", 76),
    "value-stream": ("Blank Form Rivet Pack", 3600 / 67.5),
    "across": ("Blank Form Rivet", 80),
    "units-row": ("saw mill", 36),
    "stopwatch": ("fit test", 60),
}


@pytest.fixture
def read(tmp_path):
    def reading(text, encoding="utf-8", **options):
        (path := tmp_path / "line.csv").write_bytes(text.encode(encoding))
        return open_scenario(path, options=SheetOptions(**options))

    return reading


def seconds(line):
    return {station.name: round(station.time.mean / 1000, 6) for station in line.stations}


@pytest.mark.parametrize("name", RUNNING)
def test_a_sheet_runs_as_it_was_saved(name):
    stations, rate = RUNNING[name]
    report = json_of("run", SHEETS / f"{name}.csv")
    assert list(report["stations"]) == stations.split()
    assert report["metrics"]["throughput"]["mean"] == pytest.approx(rate, rel=0.01)


def test_the_account_is_shown_and_is_in_the_json():
    answer = command("run", SHEETS / "system-export.csv", "--details")
    assert all(words in answer.err for words in ('"avg_run_time_sec"', "in seconds", 'Left out  "max_run_time_sec"'))
    assert "in parallel" in " ".join(json_of("run", SHEETS / "operators.csv")["sheet"]["assumed"])


def test_what_was_assumed_is_marked_in_the_scenario(tmp_path):
    assert command("new", tmp_path / "hinge.toml", "--from", SHEETS / "value-stream.csv").code == 0
    line = load(tmp_path / "hinge.toml")
    reasons = {fact.field: fact.reason for fact in facts(line)}
    assert (line.title, line.order_streams[0].gaps.mean) == ("Current state: hinge family", 67_500)
    assert "10 min" in reasons["Blank.repair"] and "not to set the pace" in reasons["Form.cards"]
    assert not reasons["Blank.setup"] and not any(fact.published for fact in facts(line))


def test_readings_are_drawn_from():
    fit, test = open_scenario(SHEETS / "stopwatch.csv").stations
    assert (fit.time.kind, fit.time.values, len(test.time.values)) == ("readings", (58e3, 62e3, 57e3, 63e3), 3)


def test_a_changeover_asks_for_the_batch_size_and_takes_the_answer():
    path = SHEETS / "changeover-no-batch.csv"
    assert "no batch size" in refusal("run", path)
    # Cut: 60 parts of 30 s and 30 min to change over.
    assert json_of("run", path, "--assume", "batch=60")["metrics"]["throughput"]["mean"] == pytest.approx(60, rel=0.01)
    assert json_of("run", path, "--column", "changeover=ignore")["metrics"]["throughput"]["mean"] == pytest.approx(90)


def test_a_batch_beside_a_container_pays_one_changeover(read):
    line = read("Name,C/T (s),C/O (min),Batch size,Container size\npress,30,50,200,20\n")
    assert line.stations[0].size == 20 and means(line)["throughput"] == pytest.approx(200 / 2.5, rel=0.01)


@pytest.mark.parametrize(
    "heading",
    [
        *("C/T (s)", "CT [sec]", "c.t. in seconds", "avg_run_time_sec", "CycleTimeSeconds", "Cycle-Time_s", "Seconds"),
        *("Std. time (sec/pc)", "Process time per part (s)", "Mean service time, s", "Cylce time (s)", "Assembly (s)"),
        *("Zykluszeit [s]", "Taktzeit (s)", "Tiempo de ciclo (seg)", "Temps de cycle (s)", "Waktu siklus (detik)"),
        *("Время цикла, с", "サイクルタイム（秒）", "加工时间(秒)", "사이클 타임(초)"),
    ],
)
def test_a_heading_is_known_by_its_words(read, heading):
    assert seconds(read(f"Station;Lead time (s);{heading};Wait time (s)\na;9;30;7\nb;8;45;6\n")) == {"a": 30, "b": 45}


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("Op,Target CT (s),Actual CT (s)\na,20,30\n", {"a": 30}),
        ("Op,Time,Unit\na,30,s\nb,2,min\n", {"a": 30, "b": 120}),
        ("All times in minutes\nOp,Time\na,2\n", {"a": 120}),
        ("Op,units_per_machine_minute\na,2\n", {"a": 30}),
        ("Op,Time (mm:ss)\na,01:30:00\nb,00:45:00\n", {"a": 90, "b": 45}),
        ("Op,Machine,Time (s)\nhem,flat,10\njoin,lock,20\ntape,flat,30\n", {"hem": 10, "join": 20, "tape": 30}),
        ("Machine,Time (s)\nMill #1,60\nMill #2,60\nSaw #1,20\n", {"Mill": 60, "Saw": 20}),
        ("Process,Time (s)\nWeld #1,60\nWeld #2,50\nSaw,20\n", {"Weld #1": 60, "Weld #2": 50, "Saw": 20}),
        (
            "Stage,Process time (s),Wait (s)\nProduction work,30,1\nQuality review,9,1\n",
            {"Production work": 30, "Quality review": 9},
        ),
        ("Op,ct_std_s,Capacity per day\na,30,3800\n", {"a": 30}),
        ("Op,Parts per hour\na,120\n", {"a": 30}),
        ("Op,Run (h per 100)\na,1\n", {"a": 36}),
        ("Op,CT (s),Efficiency\na,30,75%\n", {"a": 40}),
        ("Op,CT (min),Operators\na,1,1.5\n", {"a": 80}),
        ("Op,min_time_s,mode_time_s,max_time_s\na,10,20,60\n", {"a": 30}),
        ("Op,time_min,time_max,time (s)\na,20,50,32\n", {"a": 32}),
        ("Op,Time (s),Min,Max\na,32,20,50\n", {"a": 32}),
        ('Op,Time (s)\na,"TRIA(10,20,60)"\nb,40-50\nc,45 ± 5\nd,EXPO(9)\n', {"a": 30, "b": 45, "c": 45, "d": 9}),
        ("Station,Task,Time (s)\nA,bolt,10\n,glue,20\nB,wrap,15\n", {"A": 30, "B": 15}),
        ("Station no.,Description,Time (s)\n1,bolt,10\n1,glue,20\n2,wrap,15\n", {"station 1": 30, "station 2": 15}),
        ("Station,Trial,Time (s)\na,1,10\na,2,20\nb,1,40\nb,2,50\n", {"a": 15, "b": 45}),
        ("Seq,Operation,Time (s)\n30,check,5\n10,check,7\n20,cut,9\n", {"check 10": 7, "cut": 9, "check 30": 5}),
        ("Element,Observations (s),,,Mean\n,1,2,3,\na,10,20,30,20\n", {"a": 20}),
        ("Cycle,Cut (s),Weld (min)\n1,10,1\n2,20,2\n3,30,3\n", {"Cut (s)": 20, "Weld (min)": 120}),
        ("Process,Unit,cut,weld\nCycle time,s,30,45\nUptime,%,100,100\n", {"cut": 30, "weld": 45}),
        (
            "Op,CT (s)\ncut,30\nWait for crane,900\nTotal clean,20\nSubtotal,50\npack,9\n",
            {"cut": 30, "Total clean": 20, "pack": 9},
        ),
        ("Op,CT (s)\ncut,30\nweld,45\n\nOperators needed,3\nBalance loss,12\n", {"cut": 30, "weld": 45}),
        ("Op,CT (s)\nSupplier,\ncut,30\nLead forming,45\nLead time,75\n", {"cut": 30, "Lead forming": 45}),
        ('Op;CT (s)\na;"1 234,5"\nb;1,500\n', {"a": 1234.5, "b": 1.5}),
    ],
)
def test_other_layouts(read, text, times):
    assert seconds(read(text)) == times


@pytest.mark.parametrize(
    "footer",
    ["Work content,75", "Σ,75", ",75", "Capacity,80", "Output/hr,80", "Target,50", "Checked by,QA", "Max,45", "Rev,3"],
)
def test_a_footer_is_no_station(read, footer):
    assert seconds(read(f"Op,CT (s)\ncut,30\nweld,45\n{footer}\n")) == {"cut": 30, "weld": 45}


@pytest.mark.parametrize(
    "name",
    [
        *("Upper assembly", "Base assembly", "Stuffing", "Cap", "Capacity test"),
        *("Buffer polish", "Inventory count", "Idle test", "Upper", "Lower", "Break-in", "Break off"),
    ],
)
def test_a_station_is_no_footer(read, name):
    assert seconds(read(f"Op,CT (s)\ncut,30\n{name},45\n")) == {"cut": 30, name: 45}


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("Op,CT (s),Uptime,Effective CT (s)\na,48,80%,60", 60),
        ("Op,CT (s),Performance,Yield,OEE\na,60,90%,95%,50%", 30),
        ("Op,CT (s),MTBF / MTTR (min),Scrap\na,60,90 / 10,0%\nb,9,-,0%", 54),
        ("Op,CT (s),Yield loss\na,60,5%", 57),
        ("Op,CT (s),Servidores\na,60,2", 120),
        ("Op,CT (s),Operator\na,60,2\nb,9,1\nc,9,3", 60),
        ("Op,CT (s)\nWeld (2 machines),60", 120),
        ("Op,CT (s),Qty per unit\na,20,3\nb,40,1", 60),
        ("Station,Task,Time (s),Frequency\nA,bolt,10,4\nA,glue,20,1\nB,wrap,15,1", 60),
        ("Op,CT (s),Shifts\na,30,1\nb,45,2", 60),
        ("Op,CT (s),Available time (h/day)\na,30,8\nb,45,16", 60),
        ("Op,CT (s),Downtime (min/shift)\na,60,48", 54),
        ("Op,CT (s),Planned downtime (min/shift),Unplanned downtime (min/shift)\na,60,24,24", 54),
        ("Op,CT (s),A,MTTR (min)\na,60,0.9,5", 54),
        ("Op,CT (s),Avail,MTTR (min)\na,60,90,5", 54),
        ("Op,Cycle time\na,1m20s\nb,45s", 45),
        ("Op,Cycle time\na,1h30\nb,2m", 2 / 3),
        ("Op,Cycle time\na,1'20\nb,1 min 5 s", 45),
        ("Op,CT (s)\ncut,30\nPerformance,60\nbox it,9", 60),
        ("Op,Base quantity,Machine time,Unit\na,100,50,MIN", 120),
        ("Op,Batch time (min),Batch size\na,30,60", 120),
        ("Op,Time (min per dozen)\na,6", 120),
        ("Op,Time (s/carton),Container size\na,60,6", 360),
        ("Op,Time (cmin)\na,50", 120),
        ("Op,Time (TMU)\na,1000", 100),
        ("Op,Hours/order\na,2", 0.5),
        ("Op,Cycle time\na,20 s/bracket", 180),
        ("Op,Run rate (min/pc)\na,2", 30),
        ("Op,Cycle time (pcs/h)\na,90", 90),
        ("Op,CT (s),Setup per piece (s),Batch\na,50,10,100", 60),
        ("Op,Observed time (s),Rating,Allowance\na,50,120%,20%", 50),
        ("Op,Normal time (s),Rating,Allowance\na,60,120%,20%", 50),
        ("Op,Standard time (s),Rating,Allowance\na,72,120%,20%", 50),
        ("Cut,Weld\nC/T = 10 s,C/T = 48 s\nUptime = 100%,Uptime = 80%", 60),
    ],
)
def test_the_capacity_of_a_sheet(read, text, per_hour):
    line = read(text)
    assert min(capacities(line, line.design()).values()) == pytest.approx(per_hour, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Op,CT (s)\na,30\nb,45\nEverything,75", "the sum of those above"),
        ("Op,Manual time (s),Machine time (s)\na,10,50", '--column "Manual time (s)=time"'),
        ("Op,CT (s),Uptime,OEE\na,60,90%,50%", "--column OEE=uptime"),
        ("Op,Effective CT (s),Uptime\na,60,90%", "--column Uptime=ignore"),
        ("Op,CT (s),Downtime (min)\na,60,48", "is not counted"),
        ("Op,CT (s)\ncut,30\nweld,\npack,9", 'No time is given in row 3 ("weld")'),
        ("Op,CT (s)\ncut,30\nBuffer,90\npack,9", 'No work is done at row 3 ("Buffer")'),
        ("Op,Time (min),Batch size\ncut,1,1\nCuring oven,45,50", "(per batch)"),
    ],
)
def test_a_doubt_that_decides_the_answer_is_said(tmp_path, text, said):
    (path := tmp_path / "a.csv").write_text(text, "utf-8")
    assert said in " ".join(read_plant(path).found.account.assumed)


def test_a_time_that_cannot_be_read_is_named(read):
    with pytest.raises(InputError, match='"about a minute" is no time'):
        read("Op,Cycle time\na,about a minute\n")


def test_an_undecided_time_is_refused_until_one_is_assumed(read):
    with pytest.raises(InputError, match=r'undecided.*"weld"'):
        read("Op,CT (s)\ncut,30\nweld,TBD\n")
    assert seconds(read("Op,CT (s)\ncut,30\nweld,TBD\n", assume={"time": "50 s"})) == {"cut": 30, "weld": 50}


def test_todays_sheet_is_read_before_a_plan(tmp_path):
    book = openpyxl.Workbook()
    for name, time in (("Future", 20), ("Current", 30)):
        sheet = book.create_sheet(name)
        sheet.append(["Op", "CT (s)"])
        sheet.append(["cut", time])
    book.save(tmp_path / "a.xlsx")
    assert seconds(open_scenario(tmp_path / "a.xlsx")) == {"cut": 30}


def test_every_assumption_is_stored_and_marks_no_given_figure(tmp_path):
    (path := tmp_path / "a.csv").write_text("Op,CT (s),CV,Cards,Owner\ncut,30,0.2,2,Ann\nweld,,,,\n")
    reasons = {fact.field: fact.reason for fact in facts(open_scenario(path))}
    assert "No time is given" in reasons["run.length"] and '"Owner"' in reasons["run.length"]
    assert not reasons["cut.time"] and not reasons.get("cut.cards")


def test_counts_of_rejects_are_not_taken_for_shares(read):
    line = read("Name,CT (s),Rejects,Good units\na,30,3,290\nb,30,12,400\n")
    assert [station.scrap for station in line.stations] == [0, 0]
    assert read("Name,CT (s),Rejects\na,30,3\n", column={"Rejects": "scrap (%)"}).stations[0].scrap == 0.03


@pytest.mark.parametrize(("heading", "minutes"), [("failure_prob", 25), ("Failures per hour", 3000)])
def test_a_failure_rate_gives_the_time_between_failures(read, heading, minutes):
    assert read(f"Name,CT (s),{heading},MTTR (min)\na,30,0.02,5\n").stations[0].uptime.mean == minutes * 60_000


def test_rows_for_machines_side_by_side(read):
    line = read("Machine ID,Process,CT (s)\nM1,turn,60\nM2,turn,120\nM3,wash,20\n")
    assert capacities(line, line.design())["turn"] == pytest.approx(60 + 30)


@pytest.mark.parametrize(("heading", "cards"), [("Buffer size", [4, 2, 6]), ("Input buffer", [1, 7, 4])])
def test_a_buffer_is_the_cards_less_the_machines(read, heading, cards):
    line = read(f"Name,CT (s),Machines,{heading}\na,30,1,3\nb,60,2,0\nc,30,1,5\n")
    assert list(line.design().values()) == cards


@pytest.mark.parametrize(
    ("figures", "takt"),
    [
        ("Daily demand,460\nShifts per day,2\nShift length (h),8\nBreaks (min),20", 120),
        ('Customer demand,"18,400",pcs/month\nWorking days per month,20\nAvailable time per day,55200,s', 60),
        ("Demand: 90 per hour,Takt time (s),45", 40),
        ("Weekly demand,2400", 60),
        ("Annual demand,96000\nWeeks per year,50\nDays per week,4\nHours per day,8", 60),
        ("Daily demand,450\nShift length,8 h\nBreaks,2 x 15 min", 60),
        ("Daily demand,420\nShift length (min),480\nLunch (min),40\nBreaks (min),20", 60),
        ("Demand/day,Hours/day\n450,7.5", 60),
        ("Demand per day,960,,Shifts,2", 60),
        ("Demand,450\nAvailable time (min),450", 60),
    ],
)
def test_demand_and_shifts_above_the_table(read, figures, takt):
    assert read(f"{figures}\n\nName,CT (s)\na,30\n").order_streams[0].gaps.mean == pytest.approx(1000 * takt)


def test_an_export_stamp_is_no_title(read):
    assert read("Exported 2026-03-04 08:15 by ERP\nName,CT (s)\na,30\n").title == "line"
    assert read("Printed on 4 March\nHinge cell\nName,CT (s)\na,30\n").title == "Hinge cell"


@pytest.mark.parametrize(
    ("page", "headings", "names"),
    [
        ("cp1251", "Операция;Время цикла (с)", "Резка Сварка"),
        ("koi8_r", "Операция;Время цикла (с)", "Резка Сварка"),
        ("cp1251", "Name;C/T (s)", "Токарная Шлифование Упаковка"),
        ("cp932", "工程;サイクルタイム(秒)", "切断 溶接"),
        ("cp932", "Name;C/T (s)", "プレス スポット溶接 組み立て"),
        ("gb18030", "工序;加工时间(秒)", "切割 焊接"),
        ("cp950", "製程;加工時間(秒)", "切割 焊接"),
        ("cp949", "공정;사이클 타임(초)", "절단 용접"),
        ("cp1252", "Opération;Durée (s)", "Découpe Fräse"),
    ],
)
def test_code_pages(read, page, headings, names):
    text = "\r\n".join([headings, *(f"{name};30" for name in names.split())])
    assert list(seconds(read(text, page))) == names.split()


def test_a_guessed_code_page_is_said_and_can_be_named(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("Name,CT (s)\nCięcie,30\n".encode("cp1250"))
    assert "--encoding" in command("run", path).err
    assert list(json_of("run", path, "--encoding", "cp1250")["stations"]) == ["Cięcie"]
    assert "no known code page" in refusal("run", path, "--encoding", "klingon")


def test_what_cannot_be_told_lists_the_headings_and_the_flag_settles_it(tmp_path):
    (path := tmp_path / "a.csv").write_text("Where,Span,Cost\ncut,30,5\nweld,45,7\n")
    said = refusal("run", path)
    assert said.index("--column Span=time") < said.index("--column Cost=time") < said.index("--assume unit=s")
    assert json_of("run", path, "--column", "Span=time (s)")["metrics"]["throughput"]["mean"] == pytest.approx(80)
    assert json_of("run", path, "--column", "B=time (min)")["metrics"]["throughput"]["mean"] == pytest.approx(
        4 / 3, 0.01
    )
    assert 'Did you mean "Span"' in refusal("run", path, "--column", "Spann=time")
    assert "unknown meaning" in refusal("run", path, "--column", "Span=colour")
    assert "for a spreadsheet" in refusal("run", "sunroof", "--column", "Span=time")


@pytest.mark.parametrize("seed", range(24))
def test_assumed_cards_do_not_set_the_pace(read, seed):
    rng, rows = Random(seed), []
    for number in range(rng.randint(2, 6)):
        machines, batch = rng.choice([1, 1, 2, 10]), rng.choice([1, 1, 5, 40])
        figures = [machines * rng.randint(35, 60), machines, rng.choice([0, 0.3, 1]), rng.choice([100, 100, 85])]
        rows.append(
            ",".join(map(str, [f"s{number}", *figures, rng.choice([2, 30]), batch, batch // 5, rng.choice([0, 5])]))
        )
    line = read("\n".join(["Name,CT (s),Machines,CV,Uptime %,MTTR (min),Batch,C/O (min),Scrap %", *rows]))
    tripled = {knob: 3 * cards for knob, cards in line.design().items()}
    assert means(line)["throughput"] > 0.985 * means(line, tripled)["throughput"]


HEADINGS = (
    "Name|Station|Task|Machine|Seq|Part|CT (s)|Time|Obs 1|Obs 2|Min|Max|SD|CV|Rate per day|Unit|Distribution|Cards"
)
HEADINGS += "|Batch|Container|C/O|Setup (s)|Uptime|MTBF (h)|MTTR|Yield|Scrap %|Rework|Operators|Machines|Buffer|Takt"
HEADINGS += "|Demand per week|Shifts|Hours per shift|Efficiency|Parts per cycle|Downtime %|Variance|Feeds|"
CELLS = "|a|b|a|0|1|2|30|0.5|95%|100%|-1|1e300|1e-9|1,5|1:30|"
CELLS += "2 h|3 days|1 week|N(5,1)|9-3|Total|-|s|exponential|²|\x1b|99999"


@settings(max_examples=600, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(HEADINGS.split("|")), max_size=5), st.booleans(), st.data())
def test_any_table_is_read_or_refused(read, more, across, data):
    cell = st.sampled_from(CELLS.split("|"))
    rows = [["Process", "Cycle (s)", *more]]
    rows += [[name, data.draw(st.just("30") | cell), *(data.draw(cell) for _ in more)] for name in ("cut", "weld")]
    rows = [list(row) for row in zip(*rows, strict=True)] if across else rows
    above = data.draw(st.lists(st.tuples(st.sampled_from(HEADINGS.split("|")), cell), max_size=2))
    try:
        assert read("\n".join(";".join(row) for row in [*above, *rows])).stations
    except InputError as error:
        assert "line.csv" in str(error)


def said(line):
    return " ".join(line.source.assumed.values())


def test_a_figure_may_show_its_working_or_carry_a_remark(read):
    line = read(
        "Step,Station,Cycle time,Machines\n①,Cut,~30 s (estimate),1 machine\n②,QC hold,2 h,\n"
        "③,Sew,20 s + 25 s = 45 s,2 machines\n\nDaily demand: 900,Available time: 2 x 27000 s = 54000 s\n"
    )
    assert seconds(line) == {"Cut": 30, "Sew": 45} and line.stations[1].machines == 2
    assert line.order_streams[0].gaps.mean == 60_000 and '"estimate"' in said(line)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Station,Time\nfill,2 s\nwash,3 min (per rack)", r"per rack"),
        ("Station,Time\nfill,2 s\nwash,3 min (4 at once)", r"4 at once"),
        ("Station,Time\nfill,2 s\npack,9 s/case", "for several parts"),
        ("Station,Time (s),Capacity\nkiln,900,40 tiles a firing\nglaze,20,2 benches", "(?s)no plain figure.*=ignore"),
        ("Station,Time (s),Operators\nfit,90,2-3\ntest,20,1", "(?s)one number.*Operators=ignore"),
        ("Station,Run (h),Setup hours per batch\nmill,3,1\nturn,2,1", "no batch size"),
        ("Work centre,Process,Time (s)\nBay 2,wash,40\nBay 2,dry,60", "(?s)Work centre=ignore.*Work centre=name"),
    ],
)
def test_what_could_put_the_output_far_off_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(("meaning", "times"), [("ignore", {"wash": 40, "dry": 60}), ("name", {"Bay 2": 100})])
def test_one_work_centre_is_an_area_or_a_station_as_the_user_says(read, meaning, times):
    text = "Work centre,Process,Time (s)\nBay 2,wash,40\nBay 2,dry,60"
    assert seconds(read(text, column={"Work centre": meaning})) == times


def test_stated_capacities_are_not_used_but_are_checked(read):
    line = read("Station,Time (s),Capacity/h,Daily capacity\ncut,30,120,960\nbake,600,60,480")
    assert seconds(line) == {"cut": 30, "bake": 600}
    assert "not what the times allow at bake." in said(line)


def test_stock_in_days_is_no_buffer(read):
    line = read("Station,Time (s),Buffer before\ncut,30,2 days (store)\nbend,20,1 day")
    assert seconds(line) == {"cut": 30, "bend": 20} and 'Left out: "Buffer before"' in said(line)


@pytest.mark.parametrize(("demand", "takt"), [("133.333", 27), ("1.200", 3), ('"1,125"', 3.2)])
def test_a_computed_demand_keeps_its_decimals(read, demand, takt):
    line = read(f"Demand per hour,{demand}\n\nStation,Time (s)\ncut,2\nbend,1")
    assert line.order_streams[0].gaps.mean == pytest.approx(1000 * takt, rel=1e-4)


@pytest.mark.parametrize("first", [("Line", "east", "east"), ("No.", 1, 2)])
def test_the_products_of_a_matrix_need_not_stand_first(read, first):
    line = read("{},Product,Saw (s),Trim (s)\n{},door,10,20\n{},lid,30,40".format(*first))
    assert [station.name for station in line.stations] == ["Saw", "Trim"]


def test_operations_of_different_names_share_their_machines(tmp_path):
    (path := tmp_path / "routing.csv").write_text(
        "Product,Seq,Operation,Machine,Time (s)\nshaft,1,Cut,S1,10\nshaft,2,Turn,M1,120\nshaft,2,Turn,M2,120\n"
        "plate,1,Cut,S1,10\nplate,2,Mill,M1,60\nplate,2,Mill,M2,60\n"
    )
    # Two machines, and 90 s for the mean part.
    assert json_of("run", path, "--replications", 2)["metrics"]["throughput"]["mean"] == pytest.approx(80, rel=0.03)


def test_d_stands_for_days(read):
    assert seconds(read("Step,Cycle time\ncast,1.5d\ntrim,0.5d")) == {"cast": 12 * 3600, "trim": 4 * 3600}


def test_a_refusal_names_the_cell_that_is_no_time(read):
    with pytest.raises(InputError, match='"a while" is no time'):
        read("Step,Cycle time,Notes\nCode review,a while,x\nPlanning,long,y\nTest,short,z")


def test_ranges_are_not_taken_for_a_total(read):
    assert "sum of" not in said(read("Station,Time (min)\ntest,5-10\ncharge,10-30\ncheck,15-20"))


def test_a_name_keeps_its_brackets(read):
    assert seconds(read("Station,Time\n5S (audit),30 s (estimate)\npack,20 s")) == {"5S (audit)": 30, "pack": 20}


@pytest.mark.parametrize(("cells", "history"), [("0.95\n2,1.250", [0.95, 1.25]), ("950\n2,1.250", [950, 1250])])
def test_a_history_for_an_event_tells_decimals_from_thousands(tmp_path, cells, history):
    (tmp_path / "sold.csv").write_text(f"Week,Sold\n1,{cells}\n")
    assert with_histories({"event": [{"history": "sold.csv"}]}, tmp_path)["event"][0]["history"] == history
