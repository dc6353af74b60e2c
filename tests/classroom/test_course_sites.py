"""From a course site's download to its gradebook, and the debrief."""

import csv
import io
import json
import re
import zipfile
from pathlib import Path

import pytest

from kanbanlab.classroom.sites import senders_of
from kanbanlab.search.core.pareto import front
from tests.support.classes import assign, put, work
from tests.support.commands import command, json_of, refusal
from tests.support.terminals import Terminal

MOODLE = """\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed",\
"Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 11","Li Wei",a@example.edu,Submitted,,20.00,Yes,"Tuesday, 1 December 2026, 9:00 AM",-,
"Participant 12","Li Wei",b@example.edu,Submitted,,20.00,Yes,"Thursday, 3 December 2026, 2:30 PM",-,
"Participant 13","Zoë Cut",c@example.edu,Submitted,,20.00,Yes,"Tuesday, 1 December 2026, 9:00 AM",-,
"Participant 14",=Absent(),d@example.edu,"No submission",,20.00,Yes,-,-,
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Essay (70),Week 3 (71),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,5.00,10.00,(read only)
"Wei, Li",501,007,lw,A,4.00,,80
"Ray, Al",502,008,ar,A,3.00,,60
"Off, Jo",503,009,jo,A,3.00,EX,60
"Gone, Bo",504,010,bg,A,,,
"""


@pytest.fixture(autouse=True)
def assigned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assign("--seed", 1)


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def download(files):
    Path("all.zip").write_bytes(zipped(files))
    return "all.zip"


def rows_of(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def from_moodle():
    return download(
        {
            "Li Wei_11_assignsubmission_file/mine.json": work("Li Wei", 7),
            "Li Wei_12_assignsubmission_file_work.zip": zipped(
                {"a/w.json": work("Li Wei", 8, answers=(1, 2)), "__MACOSX/a/w.json": "\0"}
            ),
            "Zoë Cut_13_assignsubmission_file_/w.json": work("Zoë", 7)[:50],
        }
    )


def test_two_students_of_one_name_and_one_with_a_refused_file_each_get_a_row():
    students = json_of("grade", "week.json", from_moodle())["students"]
    # 8 cards are 14% over 7, which is one star.
    assert [(one["id"], one["student"], one["stars"], one["status"]) for one in students] == [
        ("11", "Li Wei", 3, "marked"),
        ("12", "Li Wei", 1, "marked"),
        ("13", "Zoë Cut", 0, "refused"),
    ]


def test_a_copy_keeps_its_own_row_and_two_spellings_share_one():
    files = {
        "weili_501_9001_w.json": work("Li Wei", 9, 7),
        "rayal_502_9002_w.json": work("Li Wei", 9, 7),
        "kimsu_503_9003_w.json": work("Su Kim", 9),
        "kimsu_503_9004_w-1.json": work("Kim, S.", 8, when="2026-12-01T11:00:00Z"),
    }
    students = json_of("grade", "week.json", download(files))["students"]
    found = {one["id"]: (one["stars"], one["identical_group"]) for one in students}
    assert found == {"501": (3, 1), "502": (3, 1), "503": (1, None)}


def test_a_students_own_file_name_cannot_make_them_someone_else():
    names = ["al_502_9002_Li_11_assignsubmission_file_.json", "Al_12_assignsubmission_file/wei_501_9001_w.json"]
    assert [sender.key for sender in senders_of(dict.fromkeys(names, "")).values()] == [
        ("canvas", "502"),
        ("moodle", "12"),
    ]
    assert not senders_of(dict.fromkeys(["week_3_2026_ann.json", "week_3_2026_bob.json", "week-3-cy.json"], ""))
    assert not senders_of(dict.fromkeys(["IE_310_2026_week3/ann.json", "IE_310_2026_week3/bob.json"], ""))


def test_moodles_worksheet_comes_back_with_a_mark_in_each_row():
    Path("sheet.csv").write_text(MOODLE, "utf-8")
    words = ("grade", "week.json", from_moodle(), "--roster", "sheet.csv", "--due", "2026-12-02 12:00")
    assert command(*words, "-o", "marks.csv").code == 0
    before, after = rows_of("sheet.csv"), rows_of("marks.csv")
    # Five points and two, of five, on a scale of 20.
    assert [row[4] for row in after] == ["Grade", "20.00", "8.00", "0.00", "0.00"]
    assert [row[:1] + row[2:4] + row[5:9] for row in after] == [row[:1] + row[2:4] + row[5:9] for row in before]
    assert "late" not in after[1][9] and "1 d 2 h 30 min late, by the course site" in after[2][9]
    assert "refused" in after[3][9] and (after[4][1], after[4][9]) == ("'=Absent()", "Nothing was handed in.")
    assert "is the roster" in refusal(*words, "-o", "sheet.csv", "--force")


def test_canvass_export_comes_back_with_only_this_assignment():
    Path("export.csv").write_text(CANVAS, "utf-8")
    files = {"weili_501_9001_w.json": work("x", 7), "rayal_LATE_502_9002_w.json": work("y", 8)}
    words = ("grade", "week.json", download(files | {"new_999_9003_w.json": work("z", 7)}), "--roster", "export.csv")
    answer = command(*words, "-o", "marks.csv")
    assert rows_of("marks.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Week 3 (71)"],
        ["    Points Possible", "", "", "", "", "10.00"],
        ["Wei, Li", "501", "007", "lw", "A", "10.00"],
        ["Ray, Al", "502", "008", "ar", "A", "6.00"],
        ["Off, Jo", "503", "009", "jo", "A", "EX"],
        ["Gone, Bo", "504", "010", "bg", "A", "0.00"],
    ]
    assert "Ray, Al (502): The work was late" in answer.out and "new_999_9003_w.json) matches no" in answer.err
    assert "unknown column" in refusal(*words, "--column", "Week 4")
    assert "lists none of those" in refusal("grade", "week.json", from_moodle(), "--roster", "export.csv")
    assert "needs to be Moodle's" in refusal("grade", "week.json", "all.zip", "--roster", "road.toml")


def marks_in(roster, files):
    Path("roster.csv").write_text(roster, "utf-8")
    answer = command("grade", "week.json", download(files), "--roster", "roster.csv", "-o", "marks.csv", "--force")
    assert answer.code == 0, answer.err
    return rows_of("marks.csv")


@pytest.mark.parametrize(
    "saved",
    [
        "sep=,\n" + CANVAS,
        "Section A\n\n" + CANVAS + ",,,,,,,\n",
        CANVAS.replace(" ", "\N{NO-BREAK SPACE}"),
        CANVAS + '"Wei, Li",501,007,lw,B,4.00,,80\n',
    ],
    ids=["separator", "title", "no-break spaces", "listed twice"],
)
def test_a_roster_that_a_spreadsheet_has_saved_gives_the_same_marks(saved):
    rows = marks_in(saved, {"weili_501_9001_w.json": work("x", 8)})
    assert [row[-1] for row in rows[:6]] == ["Week 3 (71)", "10.00", "6.00", "0.00", "EX", "0.00"]


def test_a_column_of_canvass_with_no_maximum_is_refused():
    Path("export.csv").write_text(CANVAS.replace("    Points Possible,,,,,5.00,10.00,(read only)\n", ""), "utf-8")
    put({"a.json": work("Li Wei", 7)})
    assert 'needs the "Points Possible"' in refusal("grade", "week.json", "in", "--roster", "export.csv")


def test_marking_late_work_keeps_the_other_marks_and_replaces_only_our_own_comments():
    marks_in(MOODLE, {"Li Wei_11_assignsubmission_file/w.json": work("Li", 7)})
    imported = Path("marks.csv").read_text("utf-8").replace("-,Nothing was handed in.", "-,See me.", 1)
    late = {f"x_{number}_assignsubmission_file/w.json": work("x", 8) for number in (12, 13)}
    assert [(row[4], row[9]) for row in marks_in(imported, late)[1:4]] == [
        ("20.00", "3 of 3 stars, and 2 of 2 answers right."),
        ("12.00", "See me."),
        ("12.00", "1 of 3 stars, and 2 of 2 answers right."),
    ]
    rows = marks_in(CANVAS.replace("3.00,,60", "3.00,7.50,60"), {"weili_501_9001_w.json": work("x", 7)})
    assert [row[-1] for row in rows[2:]] == ["10.00", "7.50", "EX", "0.00"]


def test_work_from_no_site_finds_its_row_by_name():
    Path("export.csv").write_text(CANVAS, "utf-8")
    put({"a.json": work("li WEI", 7)})
    command("grade", "week.json", "in", "--roster", "export.csv", "-o", "marks.csv")
    assert [row[-1] for row in rows_of("marks.csv")[2:]] == ["10.00", "0.00", "EX", "0.00"]


def test_a_row_that_unplaced_work_may_belong_to_stays_blank():
    rows = marks_in(MOODLE, {"a.json": work("Zoe Cut", 7), "Li Wei_11_assignsubmission_file/w.json": work("Li", 7)})
    assert [row[4] for row in rows[1:]] == ["20.00", "", "", ""] and "Nothing was handed in" not in str(rows)


GROUPS = """Identifier,"Full name",Group,Grade,"Maximum Grade","Feedback comments"
"Participant 11",Ann,Red_team,,20.00,
"Participant 12",Bob,Red_team,,20.00,
"Participant 13",Cy,Blue: two,,20.00,
"Participant 14",Di,Green,,20.00,
"Participant 15",Ed,Default group,,20.00,
"""


def test_a_moodle_groups_work_goes_to_its_members_and_not_to_the_participant_with_its_number():
    files = {
        "Red team_14_assignsubmission_file/w.json": work("Ann", 7),
        "Blue two_11_assignsubmission_file/w.json": work("Cy", 8),
        "Default group_assignsubmission_file/w.json": work("Ed", 7),
    }
    assert [row[3] for row in marks_in(GROUPS, files)[1:]] == ["20.00", "20.00", "12.00", "0.00", "20.00"]
    before_4_1 = {"Green-Di_14_assignsubmission_file_/w.json": work("Di", 8)}
    assert [row[3] for row in marks_in(GROUPS, before_4_1)[1:]] == ["0.00", "0.00", "0.00", "12.00", "0.00"]


def test_partners_in_canvas_share_an_upload_and_a_groups_one_file_gives_nobody_a_0():
    partners = {"weili_501_9001_w.json": work("Li", 7), "rayal_502_9001_w.json": work("Li", 7)}
    assert [row[-1] for row in marks_in(CANVAS, partners)[2:]] == ["10.00", "10.00", "EX", "0.00"]
    assert [row[-1] for row in marks_in(CANVAS, {"redteam_501_9001_w.json": work("Li", 7)})[2:]] == [
        "10.00",
        "",
        "EX",
        "",
    ]


@pytest.mark.parametrize(
    ("file", "number"),
    [
        ("शर्माप्रिया_501_9001_w.json", "501"),
        ("สมศักดิ์_LATE_501_9001_w.json", "501"),
        ("i\N{COMBINING DOT ABOVE}nceali_501_9001_w.json", "501"),
        ("LATE_anon_a1B2c_9001_w.json", "anon_a1B2c"),
        ("anon_a1B2c_9001_w.json", "anon_a1B2c"),
    ],
)
def test_canvass_names_are_known_in_any_script_and_with_no_name(file, number):
    sender = senders_of({file: ""})[file]
    assert (sender.key, sender.late) == (("canvas", number), "LATE" in file)


@pytest.mark.parametrize("course", ["IE_310", "ie_310"])
def test_names_that_a_teacher_asked_for_do_not_merge_a_class(course):
    put({f"{course}_2023104{at}_x.json": work(name, 7 + at) for at, name in enumerate(["Ann", "Bob"])})
    assert [one["student"] for one in json_of("grade", "week.json", "in")["students"]] == ["Ann", "Bob"]


def test_an_export_with_two_columns_of_names_and_an_assignment_worth_nothing_is_filled_in():
    export = "LastName,FirstName,ID,Week 3 (71)\n    Points Possible,,,0.00\nWei,Li,501,\n"
    assert marks_in(export, {"weili_501_9001_w.json": work("x", 8)})[1:] == [
        ["    Points Possible", "", "", "0.00"],
        ["Wei", "Li", "501", "3.00"],
    ]


def test_a_name_in_utf_8_is_read_without_the_zips_flag_for_it():
    data = zipped({"Zo__ Cut_13_assignsubmission_file/w.json": work("x", 7)}).replace(b"Zo__", "Zoë".encode())
    Path("all.zip").write_bytes(data)
    assert json_of("grade", "week.json", "all.zip")["students"][0]["student"] == "Zoë Cut"


def test_the_teachers_own_comment_comes_back_letter_for_letter_however_long():
    comment = f"- Good start;-)\n\n+  See  <img src='{'x' * 200_000}'>"
    Path("roster.csv").write_text(MOODLE.replace("-,\n", f'-,"{comment}"\n', 1), "utf-8")
    assert command("grade", "week.json", from_moodle(), "--roster", "roster.csv", "-o", "marks.csv").code == 0
    assert f'"{comment}"' in Path("marks.csv").read_text("utf-8")


def test_the_same_work_handed_in_again_is_not_late():
    late = "2026-12-05T10:00:00Z"
    put({"a": work("Al", 7), "a2": work("Al", 7, when=late), "b": work("Bo", 8), "b2": work("Bo", 7, when=late)})
    students = json_of("grade", "week.json", "in", "--due", "2026-12-02T10:00Z")["students"]
    assert {one["student"]: one["lateness"] for one in students} == {
        "Al": "",
        "Bo": "3 d late, by the time in the file",
    }
    assert "--due needs a date" in refusal("grade", "week.json", "in", "--due", "Friday")


@pytest.mark.parametrize("path", ["../up.json", "/root.json", "a/../../up.json", "..\\up.json", "C:\\up.json"])
def test_a_zip_with_a_path_that_leads_out_is_refused(path):
    assert "leads out of the zip" in refusal("grade", "week.json", download({path: work("Al", 7)}))


def test_a_zip_that_is_too_large_or_damaged_is_refused_and_a_students_holds_up_nobody(monkeypatch):
    files = {
        "Al_1_assignsubmission_file/w.json": work("Al", 7),
        "Bo_2_assignsubmission_file/w.zip": zipped({"w.json": " " * 21_000_000}),
        "Cy_3_assignsubmission_file/w.zip": zipped({"../w.json": work("Cy", 7)}),
        "Di_4_assignsubmission_file/w.zip": zipped({"w.json": work("Di", 7)})[:-30],
    }
    report = json_of("grade", "week.json", download(files))
    assert [one["status"] for one in report["students"]] == ["marked", "refused", "refused", "refused"]
    for one, said in zip(report["rejected"], ("over 20 MB", "leads out", "cannot be read as a zip"), strict=True):
        assert said in one["reason"]
    data = bytearray(zipped({"w.json": "{}"}))
    size = data.index(b"PK\1\2") + 24
    data[size : size + 4] = (501_000_000).to_bytes(4, "little")
    Path("large.zip").write_bytes(data)
    assert "over 500 MB" in refusal("grade", "week.json", "large.zip")


def test_ten_identical_submissions_draw_a_remark_and_are_counted_on_the_charts():
    put({f"{number}.json": work(f"Name{number}", 9, 8, answers=(2, 1)) for number in range(10)})
    said = command("grade", "week.json", "in", "--report", "page.html").out
    assert "10 students handed in identical work" in said and "A 10 students" in said
    page = Path("page.html").read_text("utf-8")
    assert re.search(r'class="count in-met">10<', page) and "10 of 10 missed step 3" in page
    assert page.count('class="feedback"') == 10 and "Your answer: Fewer cards" in page


def test_the_page_hides_names_unless_asked_and_keeps_them_as_text():
    put({"a.json": work("<script>Zed</script>", 15, 7), "b.json": work("Yan", 3), "c.json": work("Xi", 99)})
    students = json_of("grade", "week.json", "in", "--report", "page.html")["students"]
    page = Path("page.html").read_text("utf-8")
    assert not re.search("Zed|Yan|src=|href=|url\\(|@import", page) and all(one["alias"] in page for one in students)
    assert "already exists" in refusal("grade", "week.json", "in", "--report", "page.html")
    command("grade", "week.json", "in", "--report", "page.html", "--force", "--names")
    page = Path("page.html").read_text("utf-8")
    assert "&lt;script&gt;Zed" in page and "<script" not in page
    Path("own.html").write_text("<p>Mine</p>")
    assert "left as it is" in refusal("grade", "week.json", "in", "--report", "own.html", "--force")


def test_the_front_keeps_what_nothing_beats():
    designs = [(1, 5), (2, 4), (2, 7), (3, 7), (4, 9)]
    assert front(designs, lambda one: (one[0], -one[1])) == [(1, 5), (2, 7), (4, 9)]


def test_the_live_board_takes_in_new_work_and_names_nobody():
    Path("in").mkdir()
    with Terminal("grade", "week.json", "in", "--watch", "--report", "live.html") as board:
        board.wait_for("0 marked")
        put({"a.json": work("Zed", 7)})
        board.wait_for("5 of 5")
    page = Path("live.html").read_text("utf-8")
    assert "5 of 5" in page and "Zed" not in page and "Par is" not in page and not list(Path().glob("*.csv"))
    assert json.loads(Path("week.json").read_text())["title"] in page
