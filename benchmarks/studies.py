"""The time that `kanbanlab reproduce` takes."""

from benchmarks.tools import table, timed
from kanbanlab.studies.catalog import STUDIES
from kanbanlab.studies.findings import Lab


def main():
    seconds = {name: timed(lambda rerun=rerun: list(rerun(Lab())))[0] for name, rerun in STUDIES.items()}
    table((*seconds, "All five"), [[f"{each:.0f} s" for each in (*seconds.values(), sum(seconds.values()))]])
