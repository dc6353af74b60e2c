"""Where the tests' files are."""

from pathlib import Path

TESTS = Path(__file__).parents[1]
ROOT = TESTS.parent
STORED = TESTS / "stored"
REFERENCE = TESTS / "reference"
LINES = TESTS / "cases" / "lines"
SHEETS = TESTS / "cases" / "sheets"
