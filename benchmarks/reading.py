"""How often the course's rule for reading a floor picks a loop that needs a card."""

from benchmarks.tools import table
from tests.support.floors import GAINS, rule_holds

DESIGNS = 100
# The rule was chosen on other designs than this seed's.
SEED = 2026


def main():
    table(("Line", "Right"), [(name, f"{rule_holds(name, DESIGNS, SEED)} of {DESIGNS}") for name in GAINS])
