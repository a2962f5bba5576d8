"""A portfolio as a user runs it: the gain from a second process, and memory against the number of members."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from structures import examples
from tests.benchmarks._timing import print_table

SMALL_STUDY = """
format = 1
kind = "custom"
years = 80
[inputs]
cover = "triangular(25, 30, 35) mm"
k = "triangular(2.5, 3.5, 5) mm/year^0.5"
[limit_states]
carbonation = "cover - k * sqrt(t)"
"""


def portfolio(study, count, jobs):
    """The output, the seconds, and the peak memory of the largest process in MB, with nothing kept beforehand."""
    covers = (40 + 20 * row / count for row in range(count))
    rows = "".join(f'"triangular({cover - 5}, {cover}, {cover + 5})"\n' for cover in covers)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(study, encoding="utf-8")
        Path(folder, "members.csv").write_text(f"cover (mm)\n{rows}", encoding="utf-8")
        arguments = ["run", "study.toml", "--members", "members.csv", "--jobs", str(jobs), "--out", "out"]
        start = time.perf_counter()
        command = [sys.executable, "-m", "structures", *arguments]
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        assert process.returncode == 0
        results = {path.name: path.read_bytes() for path in Path(folder, "out").rglob("*.json")}
    return results, seconds, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def speed():
    beam = examples.path_of("salt-store").read_text(encoding="utf-8")
    (alone, slow, _), (shared, fast, _) = (portfolio(beam, 40, jobs) for jobs in (1, 2))
    assert alone == shared
    rows = [[1, f"{slow:.1f}", "1"], [2, f"{fast:.1f}", f"{slow / fast:.2f}"]]
    print_table(["Processes", "Seconds for 40 beams", "Speed-up"], rows)


def memory():
    rows = [[count, *(f"{portfolio(SMALL_STUDY, count, jobs)[2]:.0f}" for jobs in (1, 2))] for count in (20, 200)]
    print_table(["Members", "Peak MB, one process", "Peak MB, largest of two and their parent"], rows)


def run():
    speed()
    memory()
