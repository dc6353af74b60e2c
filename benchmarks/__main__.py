"""python -m benchmarks [SECTION ...] measures the figures in docs/background/benchmarks.md."""

import compileall
import importlib
import os
import platform
import sys
from pathlib import Path

SECTIONS = ("engines", "workloads", "champion", "contest", "advice", "starts", "standings", "fronts", "solvers")
SECTIONS += ("studies", "commands", "terminal", "reading", "room", "classroom", "parts", "histories", "seasons")
SECTIONS += ("last_release",)

if __name__ == "__main__":
    chosen = sys.argv[1:] or SECTIONS
    if unknown := set(chosen) - set(SECTIONS):
        sys.exit(f"Unknown section: {', '.join(unknown)}. Choose from: {', '.join(SECTIONS)}")
    # As pip does when it installs. Under PYTHONDONTWRITEBYTECODE, a clone would compile its source at every launch.
    compileall.compile_dir(Path(__file__).parent.parent / "kanbanlab", quiet=1)
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    for section in chosen:
        print(f"\n## {section}\n", flush=True)
        importlib.import_module(f"benchmarks.{section}").main()
