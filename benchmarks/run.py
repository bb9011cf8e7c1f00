"""Times the installed ddllint, as whole processes. See docs/performance.md."""

import argparse
import os
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import inputs

DDLLINT = [sys.executable, "-m", "ddllint"]
GIT = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
CHECK = [*DDLLINT, "check", "--output-format", "concise"]
ONE_FILE = ["main.ddl", "--prelude", "types.ddl", "--no-cache"]
Maker = Callable[[Path], None]

SPEED: list[tuple[str, Maker, list[str]]] = [
    ("Parser table", partial(inputs.write_table, rules=inputs.LARGE), ONE_FILE),
    ("Small file", inputs.write_small, ONE_FILE),
    ("Repository", inputs.write_repository, ["--no-cache"]),
    ("Repository, cached", inputs.write_repository, []),
]
TABLE, SCHEMA = "tools/CondLangLR1/DDL/DDL.ddl", "tools/CondLangLR1/LangTypes.ddl"
SMALL = "tools/vmake/sample/default.vm.ddl"
BOOK_SCHEMA = "Desktop/Lib/CCore/src/video/book/Book1.ddl"
# A file, a pattern in it, and what to put there. `RUN` stands for the number of the run.
Edit = tuple[str, bytes, bytes]
NEW_CONSTANT = SMALL, rb"\Z", b"\nint edit = RUN;\n"
ONE_VALUE = TABLE, rb"lang.states\+593", b"lang.states+592"
NEW_FIELD = SCHEMA, rb"struct Transition\s*\{", rb"\g<0> int weight;"
AGAINST = [*DDLLINT, "check", TABLE, "--against", "HEAD"]
# The name, the copies of the corpus in the repository, the edit before each run, and the command.
REAL: list[tuple[str, int, Edit | None, list[str]]] = [
    ("The largest file", 1, None, [*CHECK, TABLE, "--prelude", SCHEMA, "--no-cache"]),
    ("A small file", 1, None, [*CHECK, SMALL, "--no-cache"]),
    ("The same among ten copies", 10, None, [*CHECK, SMALL, "--no-cache"]),
    ("The same, edited, with the cache", 10, NEW_CONSTANT, [*CHECK, SMALL]),
    ("All files", 1, None, [*CHECK, "--no-cache"]),
    ("All files, cached", 1, None, CHECK),
    ("`why` of a field of the largest file", 1, None, [*DDLLINT, "why", TABLE, "lang.states[5].final"]),
    ("`why` of a schema's constant", 1, None, [*DDLLINT, "why", BOOK_SCHEMA, "NoColor"]),
    ("One value changed, `diff`", 1, ONE_VALUE, [*DDLLINT, "diff", TABLE]),
    ("Shifted, `check`", 1, NEW_FIELD, [*DDLLINT, "check", TABLE, "--no-cache"]),
    ("Shifted, `check --against`", 1, NEW_FIELD, AGAINST),
    ("Shifted, `diff`", 1, NEW_FIELD, [*DDLLINT, "diff", TABLE]),
    ("Shifted, migrated and verified", 1, NEW_FIELD, [*AGAINST, "--unsafe-fixes"]),
]
GROWTH: list[tuple[str, Callable[[Path, int], None], int, list[str]]] = [
    ("Parser table, rules", inputs.write_table, inputs.LARGE, ONE_FILE),
    ("Chained constants", inputs.write_chain, 10_000, ["--no-cache"]),
    ("Files", inputs.write_files, 200, ["--no-cache", "--jobs", "1"]),
]


def processor_time() -> float:
    """A clock of the processes that this one has waited for. It does not count waits on a busy machine."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(
    command: list[str],
    folder: Path,
    allowed: tuple[int, ...] = (0,),
    clock: Callable[[], float] = time.perf_counter,
) -> tuple[float, int]:
    """Seconds by the clock, and peak memory in MB."""
    start = clock()
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in allowed:
        sys.exit(f"{' '.join(command)} failed")
    return clock() - start, usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def against_yardstick(job: Callable[[int], float], scratch: Path, runs: int) -> str:
    """Each run is paired with one of the yardstick, which cancels most of the machine's noise."""
    rows = "".join(f'  [{i}, "name{i % 97}", [{i % 41}, {i % 13}]],\n' for i in range(23_500))
    (scratch / "rows.toml").write_text(f"rows = [\n{rows}]\n")
    yardstick = [sys.executable, "-c", "import tomllib; tomllib.load(open('rows.toml', 'rb'))"]
    job(-1)
    pairs = [(job(run), measure(yardstick, scratch)[0]) for run in range(runs)]
    return f"{statistics.median(a for a, _ in pairs):.2f} | {statistics.median(a / b for a, b in pairs):.2f}"


def speed(scratch: Path, runs: int) -> None:
    def job(folder: Path, arguments: list[str], _: int) -> float:
        return measure(CHECK + arguments, folder)[0]

    print("| Job | Size | Seconds | Yardsticks |\n|---|---|---|---|")
    for name, make, arguments in SPEED:
        make(folder := scratch / name)
        size = sum(path.stat().st_size for path in folder.rglob("*.ddl"))
        figures = against_yardstick(partial(job, folder, arguments), scratch, runs)
        print(f"| {name} | {size // 1000:,} kB | {figures} |")


def commit(folder: Path) -> None:
    for step in ["init", "-q"], ["add", "-A"], ["commit", "-qm", "Start"]:
        subprocess.run([*GIT, *step], cwd=folder, check=True)


def real(corpus: Path, scratch: Path, runs: int) -> None:
    def job(folder: Path, edit: Edit | None, command: list[str], run: int) -> float:
        subprocess.run([*GIT, "checkout", "-q", "."], cwd=folder, check=True)
        if edit:
            file, pattern, text = folder / edit[0], edit[1], edit[2].replace(b"RUN", b"%d" % run)
            file.write_bytes(re.sub(pattern, text, file.read_bytes(), count=1))
        return measure(command, folder, allowed=(0, 1))[0]

    for copies in (1, 10):
        for path in corpus.rglob("*.ddl"):
            for number in range(copies):
                copy = scratch / f"{copies}/copy{number}" / path.relative_to(corpus)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)
        commit(scratch / str(copies))
    print("| Job | Seconds | Yardsticks |\n|---|---|---|")
    for name, copies, edit, command in REAL:
        run = partial(job, scratch / f"{copies}/copy0", edit, command)
        print(f"| {name} | {against_yardstick(run, scratch, runs)} |", flush=True)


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
    parser.add_argument("corpus", nargs="?", type=Path, help="a copy of CCore 3, to time its files instead")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if args.corpus:
            real(args.corpus, Path(scratch), args.runs)
        else:
            speed(Path(scratch), args.runs)
            growth(Path(scratch), args.runs)


if __name__ == "__main__":
    main()
