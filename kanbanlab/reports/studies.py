"""What `reproduce` prints: a study's figures beside ours."""

import textwrap

from rich.console import RenderableType

from kanbanlab.reports import charts
from kanbanlab.reports.tables import table
from kanbanlab.studies.findings import Finding


def finding_report(finding: Finding) -> list[RenderableType]:
    rows = [
        (
            row.what,
            "" if row.published is None else f"{row.published:,.{row.decimals}f}",
            f"{row.ours:,.{row.decimals}f}",
            "" if row.difference is None else f"{row.difference:+.1%}",
        )
        for row in finding.rows
    ]
    parts: list[RenderableType] = [table((finding.title, "Published", "Ours", "Difference"), rows)]
    parts += [textwrap.fill(finding.remark, charts.width()), ""]
    for plot in finding.plots:
        parts += [charts.chart(plot), ""]
    return parts
