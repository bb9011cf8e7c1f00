"""Measures the HTML page of large programs: the time to write it, its size, and the time to open it.

Needs Playwright, and Chromium on PATH. See docs/performance.md.
"""

import argparse
import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import inputs
import run
from playwright.sync_api import Browser, sync_playwright

DDLLINT = [sys.executable, "-m", "ddllint"]
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def processor_seconds(arguments: list[str]) -> float:
    seconds, _ = run.measure(DDLLINT + arguments, Path.cwd(), allowed=(0, 1), clock=run.processor_time)
    return seconds


def seconds_to_open(browser: Browser, path: Path) -> float:
    """Wall-clock time until the first view has been drawn."""
    page = browser.new_page()
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.wait_for_selector("#panel h2")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    seconds = time.perf_counter() - start
    page.close()
    return seconds


def measure(browser: Browser, source: Path, context: list[str], page: Path, runs: int) -> None:
    """Print one row of the table."""
    check = ["check", str(source), *context, "--no-cache"]
    write = ["graph", str(source), *context, "--output-file", str(page)]
    pairs = [[processor_seconds(command) for command in (check, write)] for _ in range(runs)]
    checking, writing = map(statistics.median, zip(*pairs, strict=True))
    ratio = statistics.median(second / first for first, second in pairs)
    megabytes = page.stat().st_size / 1e6
    opening = statistics.median(seconds_to_open(browser, page) for _ in range(runs))
    figures = f"{checking:.2f} s | {writing:.2f} s | {ratio:.1f} | {megabytes:.1f} MB | {opening:.2f} s"
    size = sum(path.stat().st_size for path in (source.rglob("*.ddl") if source.is_dir() else [source]))
    print(f"| {source.name} | {size // 1000:,} kB | {figures} |")


def generated(scratch: Path) -> list[tuple[Path, list[str]]]:
    programs = {
        "table": (inputs.TABLE_TYPES, inputs.parser_table(inputs.LARGE)),
        "build": (inputs.BUILD_TYPES, inputs.build_file(900)),
    }
    for name, (types, text) in programs.items():
        (scratch / name).mkdir()
        (scratch / name / "types.ddl").write_text(types)
        (scratch / name / f"{name}.ddl").write_text(text)
    return [
        (scratch / name / f"{name}.ddl", ["--prelude", str(scratch / name / "types.ddl")])
        for name in programs
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="PATH", help="instead of generated programs")
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    parser.add_argument("--no-graphviz", action="store_true", help="as in the base install")
    args = parser.parse_args()
    program = (
        shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("chromium is not on PATH")
    )
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        scratch = Path(folder)
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
        if args.no_graphviz:
            (scratch / "pygraphviz.py").write_text("raise ImportError")
            os.environ.update(PYTHONPATH=folder, PATH="")
        jobs = [(path.resolve(), list[str]()) for path in args.files] or generated(scratch)
        print(
            "| File | Size | Check | Write the page | Times the check | Page | Open it |\n" + "|---" * 7 + "|"
        )
        for source, context in jobs:
            measure(browser, source, context, scratch / "page.html", args.runs)


if __name__ == "__main__":
    main()
