"""Times the installed ddllint on generated inputs, as whole processes. See docs/performance.md."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import inputs

CHECK = [sys.executable, "-m", "ddllint", "check", "--output-format", "concise"]
ONE_FILE = ["main.ddl", "--prelude", "types.ddl", "--no-cache"]
Maker = Callable[[Path], None]

SPEED: list[tuple[str, Maker, list[str]]] = [
    ("Parser table", partial(inputs.write_table, rules=inputs.LARGE), ONE_FILE),
    ("Small file", inputs.write_small, ONE_FILE),
    ("Repository", inputs.write_repository, ["--no-cache"]),
    ("Repository, cached", inputs.write_repository, []),
]
GROWTH: list[tuple[str, Callable[[Path, int], None], int, list[str]]] = [
    ("Parser table, rules", inputs.write_table, inputs.LARGE, ONE_FILE),
    ("Chained constants", inputs.write_chain, 10_000, ["--no-cache"]),
    ("Files", inputs.write_files, 200, ["--no-cache", "--jobs", "1"]),
]


def measure(command: list[str], folder: Path) -> tuple[float, int]:
    """Seconds on the clock, and peak memory in MB."""
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def speed(scratch: Path, runs: int) -> None:
    """Each run is paired with one of the yardstick, which cancels most of the machine's mood."""
    rows = "".join(f'  [{i}, "name{i % 97}", [{i % 41}, {i % 13}]],\n' for i in range(23_500))
    (scratch / "rows.toml").write_text(f"rows = [\n{rows}]\n")
    yardstick = [sys.executable, "-c", "import tomllib; tomllib.load(open('rows.toml', 'rb'))"]
    print("| Job | Size | Seconds | Yardsticks |\n|---|---|---|---|")
    for name, make, arguments in SPEED:
        make(folder := scratch / name)
        size = sum(path.stat().st_size for path in folder.rglob("*.ddl"))
        measure(CHECK + arguments, folder)
        pairs = [(measure(CHECK + arguments, folder)[0], measure(yardstick, scratch)[0]) for _ in range(runs)]
        seconds, ratio = statistics.median(a for a, _ in pairs), statistics.median(a / b for a, b in pairs)
        print(f"| {name} | {size // 1000:,} kB | {seconds:.2f} | {ratio:.2f} |")


def growth(scratch: Path, runs: int) -> None:
    print("\n| Input | From | Seconds | To | Seconds | Times as long | Peak MB |\n" + "|---" * 7 + "|")
    for name, make, size, arguments in GROWTH:
        figures = []
        for count in (size, size * 10):
            make(folder := scratch / f"{name} {count}", count)
            figures.append(statistics.median_low(measure(CHECK + arguments, folder) for _ in range(runs)))
        (small, _), (large, memory) = figures
        times = f"{size:,} | {small:.2f} | {size * 10:,} | {large:.2f} | {large / small:.1f}"
        print(f"| {name} | {times} | {memory} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(scratch), runs)
        growth(Path(scratch), runs)


if __name__ == "__main__":
    main()
