"""Times `ddllint diff` beside `ddllint check FILE`, with one file changed in a copy of a folder."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

DDLLINT = [sys.executable, "-m", "ddllint"]
GIT = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]


def seconds(command: list[str], folder: Path) -> float:
    """The processor time of a command and of those that it starts."""
    before = os.times()
    if subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode > 1:
        sys.exit(f"{' '.join(command)} failed")
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def compare(folder: Path, name: str, runs: int) -> str:
    """One table row. The changed file's result is never in the cache, but the other files' entries are."""
    path, pairs = folder / name, []
    original = path.read_bytes()
    for run in range(runs + 1):
        path.write_bytes(original + b"\nint Changed = %d;\n" % run)
        pairs.append((seconds([*DDLLINT, "check", name], folder), seconds([*DDLLINT, "diff"], folder)))
    path.write_bytes(original)
    check, diff = (statistics.median(side) for side in zip(*pairs[1:], strict=True))
    return f"| {name} | {len(original):,} | {check:.2f} | {diff:.2f} | {diff / check:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("files", nargs="+", help="the files to change, one at a time")
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(args.folder, Path(scratch) / "copy", copy_function=shutil.copyfile))
        for path in [copy, *copy.rglob("*")]:
            path.chmod(0o755)
        for command in ["init"], ["add", "."], ["commit", "--allow-empty", "-m", "Start"]:
            subprocess.run([*GIT, *command], cwd=copy, capture_output=True, check=True)
        print("| File | Bytes | check | diff | Times as long |\n" + "|---" * 5 + "|")
        for name in args.files:
            print(compare(copy, name, args.runs))


if __name__ == "__main__":
    main()
