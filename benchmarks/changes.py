"""Shows how `diff`, `migrate` and `check --against` grow, for shapes of change that can be quadratic."""

import argparse
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import inputs
from run import DDLLINT, commit, measure

AGAINST = ["check", "--against", "HEAD", "--extend-select", "breaking"]
# The text of a file in the last commit, and now.
Versions = tuple[str, str]


def swapped_fields(count: int) -> Versions:
    text = "".join(f"struct S{i} {{ int a; text b; }}; S{i} c{i} = {{ {i}, 'x' }};\n" for i in range(count))
    return text, text.replace("int a; text b;", "text b; int a;")


def pointers_into_equal_elements(count: int) -> Versions:
    def text(added: int) -> str:
        pointers = ", ".join(f"a+{at + added}" for at in range(count))
        return f"int[] a = {{ {', '.join('7' * (count + added))} }};\nint *[] p = {{ {pointers} }};\n"

    return text(0), text(count)


def renamed_constants(count: int) -> Versions:
    text = "".join(f"int color_{i}_value = {i};\nint use{i} = color_{i}_value;\n" for i in range(count))
    return text, text.replace("int color_", "int colour_")


def renumbered_constants(count: int) -> Versions:
    def text(words: list[str]) -> str:
        lines = (
            f"Page o{at} = {{ '{word}', &o{(at + 1) % len(words)} }};\n" for at, word in enumerate(words)
        )
        return "struct Page { text word; Page *next; };\n" + "".join(lines)

    words = [f"word{at}" for at in range(count)]
    return text(words), text(["new", *words])


def padded_array(count: int) -> Versions:
    text = f"struct S {{ int a = 1; }};\nS[{count}] v = {{}};\n"
    return text, text.replace("= 1", "= 2")


def shifted_table(rules: int) -> Versions:
    text = inputs.TABLE_TYPES + inputs.parser_table(rules)
    return text, text.replace("struct Rule {", "struct Rule { int weight;")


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
]


def timed(versions: Versions, arguments: list[str], runs: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, figures = Path(scratch), []
        (folder / "main.ddl").write_text(versions[0])
        commit(folder)
        for _ in range(runs):
            (folder / "main.ddl").write_text(versions[1])
            figures.append(measure(DDLLINT + arguments, folder, allowed=(0, 1)))
    return statistics.median_low(figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="the median of this many is shown")
    runs = parser.parse_args().runs
    print(
        "| Input | Command | Count | Seconds | Ten times as many | Times as long | Peak MB |\n"
        + "|---" * 7
        + "|"
    )
    for name, make, count, arguments in SHAPES:
        (small, _), (large, memory) = (timed(make(size), arguments, runs) for size in (count, 10 * count))
        figures = f"{count:,} | {small:.2f} | {large:.2f} | {large / small:.1f} | {memory}"
        print(f"| {name} | `{' '.join(arguments)}` | {figures} |", flush=True)


if __name__ == "__main__":
    main()
