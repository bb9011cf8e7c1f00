"""Compares `ddllint.load` with `ddllint check` by CPU time, as whole processes. See docs/performance.md."""

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import inputs
from run import measure, processor_time

CHECK = [sys.executable, "-m", "ddllint", "check", "--no-cache"]
LOAD = [sys.executable, "-c", "import sys, ddllint; ddllint.load(sys.argv[1])"]


def cpu_seconds(command: list[str], file: Path, folder: Path) -> float:
    seconds, _ = measure([*command, str(file)], folder, clock=processor_time)
    return seconds


def compare(folder: Path, runs: int) -> None:
    file = max(folder.rglob("*.ddl"), key=lambda path: path.stat().st_size)
    pairs = [(cpu_seconds(CHECK, file, folder), cpu_seconds(LOAD, file, folder)) for _ in range(runs)]
    check, load = map(statistics.median, zip(*pairs, strict=True))
    ratio = statistics.median(loading / checking for checking, loading in pairs)
    print("| File | `check` | `load` | Times as long |\n|---|---|---|---|")
    print(f"| {file.name}, {file.stat().st_size // 1000:,} kB | {check:.2f} | {load:.2f} | {ratio:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    parser.add_argument("corpus", nargs="?", type=Path, help="a copy of CCore 3, to time its largest file")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "files")
        if args.corpus:
            shutil.copytree(args.corpus, folder)
        else:
            inputs.write_table(folder, inputs.LARGE)
        compare(folder, args.runs)


if __name__ == "__main__":
    main()
