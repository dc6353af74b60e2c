"""kanbanlab size"""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.scenario.base import Scenario
    from kanbanlab.sheets.inquiry import Inquiry
    from kanbanlab.sheets.parts.reading import PartsList
    from kanbanlab.sizing.one_loop import Margins
    from kanbanlab.sizing.parts_list import Sizing


@sheet_flags.reads_sheets
def size(
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="[SCENARIO]",
            help="A line or a parts list to size, and then simulate.",
            autocompletion=arguments.preset_names,
        ),
    ] = None,
    knobs: arguments.Knobs = None,
    demand: Annotated[str | None, typer.Option(metavar="RATE", help="With no scenario: such as 120/h.")] = None,
    lead_time: Annotated[
        str | None, typer.Option(metavar="TIME", help='With no scenario: the time to refill, such as "45 min".')
    ] = None,
    container: Annotated[
        str | None, typer.Option("--container", "--size", metavar="N", help="With no scenario: its parts.")
    ] = None,
    safety: Annotated[
        str, typer.Option(metavar="SHARE", help="Toyota's safety factor, or a time of safety stock.")
    ] = "10%",
    day: Annotated[str | None, typer.Option(metavar="TIME", help="With no scenario: the working day (24 h).")] = None,
    service: Annotated[
        str | None, typer.Option(metavar="SHARE", help="For safety stock: the refills to be in time (95%).")
    ] = None,
    changes: arguments.Set = None,
    seed: arguments.Seed = None,
    replications: arguments.Replications = None,
    threads: arguments.Threads = None,
    as_json: arguments.Json = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="For a parts list: print CSV.")] = False,
    *,
    reading: SheetOptions,
) -> None:
    """Work out the cards by formula, and test the answer."""
    from kanbanlab.evaluation.variation import varied
    from kanbanlab.quantities.rates import parse_rate
    from kanbanlab.sheets.opening import check_not_needed
    from kanbanlab.sizing.one_loop import read_margins, size_one_loop

    arguments.one_format(as_json, as_csv)
    margins = read_margins(safety, service or "95%", prefix="--")
    rate = str(parse_rate(demand)) if scenario and demand and re.search(r"/ ?\d", demand) else demand
    for_all = {"demand": rate, "lead_time": lead_time, "size": container, "hours per day": day}
    if scenario and (listed := parts_list_in(scenario, reading, for_all | {"safety_time": margins.safety_time})):
        if knobs:
            raise InputError(f"{knobs[0]}: a parts list has no knobs. For a figure that it lacks, use --assume")
        arguments.no_effect("on a parts list", set=changes, seed=seed is not None, replications=replications)
        return _show_parts(sized(listed, margins), as_json, as_csv)
    if as_csv:
        raise InputError("--csv is for a parts list. For a line or a single loop, use --json")
    if scenario:
        if demand or lead_time or container:
            raise InputError("give a scenario, or --demand, --lead-time and --container, but not both")
        arguments.no_effect("on a scenario, which has its own calendar.day", day=day)
        line = arguments.load_scenario(scenario, reading, changes, seed, replications)
        if "parts_shortage" not in line.metric_names:
            arguments.no_effect("on a line with no bins of components", service=service)
        arguments.warn_of_change(line, setting := arguments.field_changes(knobs))
        _size_line(*varied(line, setting), margins, threads, as_json)
        return
    if not (demand and lead_time and container):
        missing = "--demand" if not demand else "--lead-time" if not lead_time else "--container"
        raise InputError(
            f'size needs a scenario, or {missing}, as in --demand 120/h --lead-time "45 min" --container 10'
        )
    check_not_needed(reading, "--demand")
    arguments.no_effect("without a scenario", set=changes, seed=seed is not None, replications=replications)
    loop = size_one_loop(demand, lead_time, container, margins, day or "24 h")
    statistical, working = loop.statistical(margins.service)
    if as_json:
        given = {key: getattr(loop, key) for key in ("demand", "lead_time", "container", "safety")}
        by_service = {"service": margins.service, "statistical": statistical} if service else {}
        output.show_json({"cards": loop.cards, "exact": loop.exact, **given, **by_service, "warnings": []})
        return
    output.show(*loop.arithmetic, _rounded_up(loop.cards, loop.container))
    if service:
        output.show("", *working, _rounded_up(statistical, loop.container))


def _rounded_up(cards: int, container: int) -> str:
    return f"Rounded up: {cards:,} card{'s' if cards > 1 else ''}, for {cards * container:,} parts."


def parts_list_in(source: str, reading: SheetOptions, for_all: dict[str, str | None]) -> "Inquiry[PartsList] | None":
    """Read a source if it is a parts list. `for_all` has the figures that flags give for every part."""
    from kanbanlab.scenario.loading import find
    from kanbanlab.sheets.opening import is_sheet

    if not is_sheet(path := find(source)):
        return None
    from kanbanlab.sheets.parts.reading import read_parts

    assumed = {meaning: value for meaning, value in for_all.items() if value} | dict(reading.assume)
    return read_parts(path, replace(reading, assume=assumed))


def sized(inquiry: "Inquiry[PartsList]", margins: "Margins") -> "Sizing":
    """Ask a list's questions, size it, and tell how it was understood."""
    from kanbanlab.sizing.parts_list import size_list

    inquiry = sheet_flags.ask_if_possible(inquiry)
    with output.progress("Simulating") as advance:
        sizing = size_list(inquiry.found, margins.safety, margins.service, advance)
    sheet_flags.tell_of_parts(inquiry)
    output.warn(*map(str, sizing.rejected))
    return sizing


def _show_parts(sizing: "Sizing", as_json: bool, as_csv: bool) -> None:
    from kanbanlab.reports.parts_list import csv_table, parts_report

    if as_json:
        output.show_json(sizing.to_json() | {"warnings": []})
    elif as_csv:
        output.show_csv(*csv_table(sizing))
    else:
        output.show(*parts_report(sizing, output.details_are_wanted()))


def _size_line(
    line: "Scenario", design: dict[str, int], margins: "Margins", threads: int | None, as_json: bool
) -> None:
    from dataclasses import asdict
    from functools import partial

    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.evaluation.settling import empty_start
    from kanbanlab.reports.line_sizing import line_sizing_report
    from kanbanlab.scenario.line import Line
    from kanbanlab.scenario.loading import held_at
    from kanbanlab.sizing.line import Sizer

    if not isinstance(line, Line):
        raise InputError(f"size is for lines, and {line.name} is a {line.kind}: try kanbanlab optimize")
    sizer = Sizer(line, design)
    sizings = sizer.by_every_method(margins)
    with output.progress("Simulating"):
        results = {"As given": Referee(line, threads=threads).score(design)}
        for sizing in sizings:
            results[sizing.method] = Referee(held_at(line, sizing.design), threads=threads).score(
                design | sizing.design
            )
        spoiled = {name: empty_start(result, partial(Referee, threads=threads)) for name, result in results.items()}
    warnings = [f"{name}: {finding}" for name, finding in spoiled.items() if finding][-1:]
    warnings += [f"{name}: {result.fault}." for name, result in results.items() if result.jam]
    if as_json:
        methods = [
            {"method": s.method, "sizing": [asdict(loop) for loop in s.loops]} | results[s.method].to_json()
            for s in sizings
        ]
        output.show_json(
            {"scenario": line.name, "demand": sizer.demand * line.rate_unit, "methods": methods, "warnings": warnings}
        )
    else:
        output.show(*line_sizing_report(sizer, sizings, results, output.details_are_wanted()))
    output.warn(*warnings)
