"""The benchmark: `python -m tests.benchmarks [NAME...]`. It measures, and asserts nothing."""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import (
    as_built,  # noqa: F401 (it adds its studies)
    first_release,  # noqa: F401
    waves,  # noqa: F401
    wind_trials,  # noqa: F401
)
from tests.benchmarks.cases import CASES
from tests.benchmarks.studies import STUDIES


def main(names):
    if names[:1] == ["--inside"]:
        with tempfile.TemporaryDirectory() as scratch:
            for what, figure, goal in (CASES | STUDIES)[names[1]](Path(scratch)):
                print(f"| {what} | {figure} | {goal} |", flush=True)
        return
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}\n"
    )
    print("| What | Measured | Goal |\n|---|---|---|", flush=True)
    for name in names or CASES:
        # Each in a process of its own, so that its memory is its own.
        subprocess.run([sys.executable, "-m", "tests.benchmarks", "--inside", name], check=True)


main(sys.argv[1:])
