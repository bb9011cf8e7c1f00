"""`why` names the values that a change alters: one literal is changed, and the programs are evaluated again.

`DDLLINT_SEEDS=200` tries more programs, and more constants of the corpus.
"""

import json
import os
import re
from random import Random

import pytest

import ddllint

SEEDS = int(os.environ.get("DDLLINT_SEEDS", "0"))
# In a generated text, `<path=5>` is a literal 5 that gives the value at that path.
LITERAL = re.compile(r"<([\w#.\[\]]+)=(\d+)>")
SCHEMA = """
int Base = <#Base=3>; int Size = <#Size=3>; int Pick = <#Pick=0>; int Ink = <#Ink=7>;
struct Cell { int a = ?Ink; int b = Base + 1; int c = <#Cell.c=5>; };
struct Wide { sint64 a; int d = ?Ink + ?Pick; };
struct Box { Cell fixed; Cell[Size] rows = { { ?Ink } }; text name = "n" + Base; };
"""


class Generator:
    """Writes constants that read earlier ones: by copies, overrides, conversions, indexes and pointers."""

    def __init__(self, random):
        self.random = random
        self.places = {"int": ["#Base", "#Ink"], "Cell": [], "Cell[Size]": [], "Cell*": [], "Box": []}

    def program(self):
        lines = []
        for number in range(14):
            scope = self.random.choice(["", "A", "B", "C"])
            type = self.random.choice([*self.places, "Cell", "Wide"])
            path = f"#{scope}#v{number}" if scope else f"#v{number}"
            line = f"{type} v{number} = {self.expression(type, path)};"
            lines.append(f"scope {scope} {{ {line} }}" if scope else line)
            self.offer(type, path)
        return "\n".join([*lines, "scope A { int Ink = <#A#Ink=9>; } scope B { int Pick = <#B#Pick=1>; }"])

    def offer(self, type, place):
        self.places.get(type, []).append(place)
        inner = {
            "Cell": [("int", f".{field}") for field in "abc"],
            "Wide": [("int", ".d")],
            "Cell[Size]": [("Cell", "[Pick]"), ("Cell", "[0]"), ("Cell", "[2]")],
            "Cell*": [("Cell", "[0]"), ("int", "->a")],
            "Box": [("Cell", ".fixed"), ("Cell[Size]", ".rows")],
        }
        for inner_type, step in inner.get(type, []):
            self.offer(inner_type, place + step)

    def place(self, type):
        return self.random.choice(self.places[type] or ["null"])

    def expression(self, type, path):
        def item(type, step):
            return self.expression(type, path + step)

        forms = {
            "int": [
                lambda: f"<{path}={self.random.randrange(100)}>",
                lambda: f"{self.place('int')} + {self.place('int')} * 2",
            ],
            "Cell": [
                lambda: "{}",
                lambda: f"{{ {item('int', '.a')}, {item('int', '.b')} }}",
                lambda: f"{self.place('Cell')} {{ .a = {item('int', '.a')} }}",
            ],
            "Wide": [lambda: self.place("Cell"), lambda: f"{self.place('Cell')} {{ .a = 1 }}"],
            "Cell[Size]": [lambda: f"{{ {item('Cell', '[0]')}, {item('Cell', '[1]')} }}"],
            "Cell*": [lambda: f"{self.random.choice(self.places['Cell[Size]'] or ['#spare'])} + Pick"],
            "Box": [lambda: "{}", lambda: f"{{ {item('Cell', '.fixed')} }}"],
        }[type]
        if self.places.get(type) and self.random.random() < 0.35:
            return self.place(type)
        return self.random.choice(forms)()


def scalars(path, value):
    """Each scalar and pointer by its path, and each array's length by the array's."""
    if isinstance(value, list):
        yield path, len(value)
        for index, inner in enumerate(value):
            yield from scalars(f"{path}[{index}]", inner)
    elif isinstance(value, dict) and "$ref" not in value:
        for name, inner in value.items():
            yield from scalars(f"{path}.{name}", inner)
    else:
        yield path, value


def values_with(project, files, changed):
    """Write the files with one literal changed, and evaluate the roots. An index stays 0 or 1."""

    def number(match):
        value = int(match[2])
        if match[1] != changed:
            return str(value)
        return str(1 - value if changed.endswith("Pick") else value + 1)

    project.write({name: LITERAL.sub(number, text) for name, text in files.items()})
    found = {}
    for root in ("a.ddl", "b.ddl"):
        for name, value in ddllint.evaluate(project.folder / root).items():
            found.update({(root, path): scalar for path, scalar in scalars(name, value)})
    return found


def named_by_why(project, file, path):
    result = project.run("why", file, path, "--output-format", "json")
    return {(one["root"], one["path"]) for one in json.loads(result.stdout)["affected_values"]}


@pytest.mark.parametrize("seed", range(SEEDS or 8))
def test_every_value_that_a_literal_changes_is_named(project, seed):
    random = Random(seed)
    head = "include <s.ddl>\nCell[2] spare = {};\n"
    files = {"s.ddl": SCHEMA, **{root: head + Generator(random).program() for root in ("a.ddl", "b.ddl")}}
    before = values_with(project, files, None)
    for file in ("s.ddl", "s.ddl", "a.ddl", "a.ddl"):
        path, _ = random.choice(LITERAL.findall(files[file]))
        after = values_with(project, {file: files[file]}, path)
        assert values_with(project, {file: files[file]}, None) == before
        changed = {
            key for key in before.keys() & after.keys() if before[key] != after[key] and key[1] != path
        }
        named = named_by_why(project, file, path)
        # Another index may find an equal value. Any other change here alters all that reads it.
        assert changed <= named if path.endswith("Pick") else changed == named


def numeric_constants(corpus):
    """The file, the name and the place of the digits of each global or scoped `T name = 12;`."""
    for file in sorted(corpus.folder.rglob("*.ddl")):
        text = re.sub(
            rb"(?s)/\*.*?\*/|//[^\n]*|struct[^{;]*\{[^}]*\}", lambda m: b" " * len(m[0]), file.read_bytes()
        )
        found = list(re.finditer(rb"(?m)^\s*\w+\s+(\w+)\s*=\s*(\d\w*)\s*;", text))
        for match in found:
            if sum(other[1] == match[1] for other in found) == 1:
                yield file.relative_to(corpus.folder).as_posix(), match[1].decode(), match.span(2)


def changed_by_diff(corpus, file, span):
    original = (corpus.folder / file).read_bytes()
    other = b"2" if original[slice(*span)] == b"1" else b"1"
    corpus.write({file: original[: span[0]] + other + original[span[1] :]})
    changes = json.loads(corpus.run("diff", file, "--output-format", "json").stdout)["changes"]
    corpus.write({file: original})
    return {(change["root"], change["path"]) for change in changes}


def test_constants_of_the_corpus_affect_what_diff_finds(corpus):
    constants = list(numeric_constants(corpus.commit()))
    chosen = [one for one in constants if one[0].endswith("/BookLab.ddl") and one[1] == "True"]
    chosen += Random(0).sample(constants, min(SEEDS or 2, len(constants)))
    all_named, really_changed = 0, 0
    for file, name, span in chosen:
        named = named_by_why(corpus, file, name)
        changed = {key for key in changed_by_diff(corpus, file, span) if not key[1].endswith(f"#{name}")}
        assert changed <= named, (file, name)
        all_named, really_changed = all_named + len(named), really_changed + len(changed)
    print(f"{len(chosen)} constants: {really_changed} of {all_named} named values changed")
    assert really_changed >= 0.95 * all_named > 600
