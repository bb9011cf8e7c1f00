"""Shows how `diff`, `migrate` and `check --against` grow, for shapes of change that can be quadratic."""

import argparse
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

import inputs
from run import DDLLINT, GIT, commit, measure, processor_time

AGAINST = ["check", "--against", "HEAD", "--extend-select", "breaking"]


class Versions(NamedTuple):
    """The text of main.ddl in the first commit and now, the `others` that stay, and the later `commits`."""

    old: str
    new: str
    others: tuple[str, ...] = ()
    commits: int = 0


def swapped_fields(count: int) -> Versions:
    text = "".join(f"struct S{i} {{ int a; text b; }}; S{i} c{i} = {{ {i}, 'x' }};\n" for i in range(count))
    return Versions(text, text.replace("int a; text b;", "text b; int a;"))


def pointers_into_equal_elements(count: int) -> Versions:
    def text(added: int) -> str:
        pointers = ", ".join(f"a+{at + added}" for at in range(count))
        return f"int[] a = {{ {', '.join('7' * (count + added))} }};\nint *[] p = {{ {pointers} }};\n"

    return Versions(text(0), text(count))


def renamed_constants(count: int) -> Versions:
    text = "".join(f"int color_{i}_value = {i};\nint use{i} = color_{i}_value;\n" for i in range(count))
    return Versions(text, text.replace("int color_", "int colour_"))


def renumbered_constants(count: int) -> Versions:
    def text(words: list[str]) -> str:
        lines = (
            f"Page o{at} = {{ '{word}', &o{(at + 1) % len(words)} }};\n" for at, word in enumerate(words)
        )
        return "struct Page { text word; Page *next; };\n" + "".join(lines)

    words = [f"word{at}" for at in range(count)]
    return Versions(text(words), text(["new", *words]))


def padded_array(count: int) -> Versions:
    text = f"struct S {{ int a = 1; }};\nS[{count}] v = {{}};\n"
    return Versions(text, text.replace("= 1", "= 2"))


def shifted_table(rules: int) -> Versions:
    text = inputs.TABLE_TYPES + inputs.parser_table(rules)
    return Versions(text, text.replace("struct Rule {", "struct Rule { int weight;"))


def roots_of_a_large_schema(count: int) -> Versions:
    schema = "".join(f"struct S{i} {{ int a; text b; }};\n" for i in range(500))
    roots = tuple(f"include <main.ddl> S0 v = {{ {i}, 'x' }};\n" for i in range(count))
    return Versions(schema, schema.replace("int a;", "text first; int a;", 1), roots)


def shifted_roots(count: int, lists: int = 100) -> Versions:
    schema = "struct S { int a; text b; };\n"
    data = "".join(
        f"S item{i} = {{ {i + 1}, 'the text of item {i}, in a line of some length' }};\n"
        for i in range(lists)
    )
    roots = tuple(f"include <main.ddl>\nint root = {i};\n{data}" for i in range(count))
    return Versions(schema, schema.replace("int a;", "text first; int a;"), roots)


def long_history(commits: int) -> Versions:
    return shifted_roots(100, lists=1)._replace(commits=commits)


def insertions_among_small_numbers(count: int) -> Versions:
    """Nine for each hundred elements."""
    random = Random(1)
    old = [str(random.randrange(10)) for _ in range(count)]
    new = list(old)
    for _ in range(count * 9 // 100):
        new.insert(random.randrange(len(new)), str(random.randrange(10)))
    return Versions(f"int[] a = {{ {', '.join(old)} }};\n", f"int[] a = {{ {', '.join(new)} }};\n")


def failing_rows(count: int) -> Versions:
    """Two fields are merged, so each row has an item too many. There is a pointer to each row."""
    rows = ", ".join(f"{{ {i}, l.k+0, null }}" for i in range(count))
    pointers = ", ".join(f"l.rows+{i}" for i in range(count))
    text = (
        "struct K { int n; }; struct A { int n; }; struct Row { int index; K *kind; A *atom; };\n"
        "struct L { K[] k; Row[] rows; Row *[] all; };\n"
        f"L l = {{ {{ {{1}} }}, {{ {rows} }}, {{ {pointers} }} }};\n"
    )
    return Versions(text, text.replace("K *kind; A *atom;", "{K,A} *element;"))


def renamed_fields(count: int) -> Versions:
    fields = " ".join(f"int old_name{i};" for i in range(count))
    text = f"struct S {{ {fields} }};\nS s = {{ {', '.join(map(str, range(count)))} }};\n"
    return Versions(text, text.replace("old_name", "field"))


SHAPES: list[tuple[str, Callable[[int], Versions], int, list[str]]] = [
    ("Structs with swapped fields", swapped_fields, 1000, AGAINST),
    ("Structs with swapped fields", swapped_fields, 1000, ["migrate"]),
    ("Pointers into equal elements", pointers_into_equal_elements, 5000, ["diff"]),
    ("Renamed constants", renamed_constants, 1000, ["check", "--unsafe-fixes"]),
    ("Renumbered constants", renumbered_constants, 2000, ["diff"]),
    ("Elements with a changed default", padded_array, 300_000, ["diff"]),
    ("Rows of a shifted table", shifted_table, inputs.LARGE, ["diff"]),
    ("Rows of a shifted table", shifted_table, inputs.LARGE, ["migrate"]),
    ("Rows of a shifted table", shifted_table, inputs.LARGE, [*AGAINST[:3], "--unsafe-fixes"]),
    ("Roots of a schema of 500 structs", roots_of_a_large_schema, 100, AGAINST[:3]),
    ("Roots of a schema of 500 structs", roots_of_a_large_schema, 100, ["migrate"]),
    ("Roots of a schema of 500 structs", roots_of_a_large_schema, 100, ["diff"]),
    ("Roots of 100 shifted lists", shifted_roots, 100, ["migrate"]),
    ("Commits behind 100 shifted files", long_history, 2000, AGAINST[:3]),
    ("Small numbers with insertions", insertions_among_small_numbers, 5000, ["diff"]),
    ("Failing rows with pointers to them", failing_rows, 1000, ["diff"]),
    ("Renamed fields of one struct", renamed_fields, 250, AGAINST[:3]),
    ("Renamed fields of one struct", renamed_fields, 250, ["diff"]),
]


def add_commits(folder: Path, count: int) -> None:
    """Each changes only a file that is no source."""
    branch = subprocess.check_output([*GIT, "symbolic-ref", "HEAD"], cwd=folder, text=True).strip()
    script = [f"reset {branch}\nfrom {branch}^0\n"]
    for number in range(count):
        script.append(f"commit {branch}\ncommitter test <test@example.invalid> now\ndata 0\n")
        script.append(f"M 644 inline notes.txt\ndata <<END\n{number}\nEND\n")
    command = [*GIT, "fast-import", "--quiet", "--date-format=now"]
    subprocess.run(command, cwd=folder, input="".join(script).encode(), check=True)
    subprocess.run([*GIT, "reset", "-q", "--hard"], cwd=folder, check=True)


def timed(versions: Versions, arguments: list[str]) -> tuple[float, int]:
    """Each run has a repository of its own, since `migrate` remembers what it wrote."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "main.ddl").write_text(versions.old)
        for number, text in enumerate(versions.others):
            (folder / f"root{number}.ddl").write_text(text)
        commit(folder)
        if versions.commits:
            add_commits(folder, versions.commits)
        (folder / "main.ddl").write_text(versions.new)
        return measure(DDLLINT + arguments, folder, allowed=(0, 1), clock=processor_time)


def median(versions: Versions, arguments: list[str], runs: int) -> tuple[float, int]:
    return statistics.median_low(timed(versions, arguments) for _ in range(runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="the median of this many is shown")
    parser.add_argument("word", nargs="?", default="", help="run only the inputs whose name has this in it")
    args = parser.parse_args()
    print("| Input | Command | Count | Seconds | Peak MB | Ten times as many | Peak MB | Times as long |")
    print("|---" * 8 + "|")
    for name, make, count, arguments in SHAPES:
        if args.word not in name:
            continue
        small, small_memory = median(make(count), arguments, args.runs)
        large, large_memory = median(make(10 * count), arguments, args.runs)
        figures = (
            f"{count:,} | {small:.2f} | {small_memory} | {large:.2f} | {large_memory} | {large / small:.1f}"
        )
        print(f"| {name} | `{' '.join(arguments)}` | {figures} |", flush=True)


if __name__ == "__main__":
    main()
