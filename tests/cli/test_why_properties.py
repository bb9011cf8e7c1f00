"""`why` names the values that a change alters: one literal is changed, and the programs are evaluated again.

`DDLLINT_SEEDS=200` tries that many programs, and up to 15 constants of each file of the corpus.
"""

import json
import os
import re
from itertools import groupby
from random import Random

import pytest
from value_programs import LITERAL, PRELUDES, workspace

import ddllint

SEEDS = int(os.environ.get("DDLLINT_SEEDS", "0"))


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
    for root, preludes in PRELUDES.items():
        values = ddllint.evaluate(project.folder / root, prelude=[project.folder / one for one in preludes])
        for name, value in values.items():
            found.update({(root, path): scalar for path, scalar in scalars(name, value)})
    return found


def named_by_why(project, file, path):
    result = project.run("why", file, path, "--output-format", "json")
    return {(one["root"], one["path"]) for one in json.loads(result.stdout)["affected_values"]}


def is_named(key, named):
    """An array that another index replaces may get another length. It is named by its elements."""
    root, path = key
    return key in named or (root, f"{path}[0]") in named


@pytest.mark.parametrize("seed", range(SEEDS or 3))
def test_every_value_that_a_literal_changes_is_named(project, seed):
    random = Random(seed)
    files = workspace(random)
    before = values_with(project, files, None)
    for file in ("s.ddl", "s.ddl", "part.ddl", "a.ddl", "b.ddl"):
        path, _ = random.choice(LITERAL.findall(files[file]))
        after = values_with(project, {file: files[file]}, path)
        project.write({file: LITERAL.sub(r"\2", files[file])})
        asked = f"#A{path}" if file == "part.ddl" else path
        changed = {key for key in before.keys() & after.keys() if before[key] != after[key]}
        named = named_by_why(project, file, asked)
        assert [key for key in changed if not is_named(key, named)] == []
        # Another index may find an equal value. Any other change here alters all that reads it.
        if not path.endswith("Pick"):
            assert named == changed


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
    """The changes after an edit of the digits at `span`."""
    original = (corpus.folder / file).read_bytes()
    other = b"2" if original[slice(*span)] == b"1" else b"1"
    corpus.write({file: original[: span[0]] + other + original[span[1] :]})
    changes = json.loads(corpus.run("diff", file, "--output-format", "json").stdout)["changes"]
    corpus.write({file: original})
    return changes


@pytest.mark.slow
def test_constants_of_the_corpus_affect_what_diff_finds(small_corpus):
    constants = list(numeric_constants(small_corpus.commit()))
    chosen = [one for one in constants if one[0].endswith("/BookLab.ddl") and one[1] != "False"]
    if SEEDS:
        # Three files are lists of colours, and would make up most of a plain sample.
        chosen = [one for _, of_file in groupby(constants, lambda one: one[0]) for one in list(of_file)[:15]]
    tried, all_named, really_changed = 0, 0, 0
    for file, _, span in chosen:
        changes = changed_by_diff(small_corpus, file, span)
        if not changes:
            continue  # An absent include leaves it without a value.
        name = changes[0]["cause"]
        changed = {(change["root"], change["path"]) for change in changes}
        named = named_by_why(small_corpus, file, name)
        assert changed <= named, (file, name)
        tried += 1
        all_named, really_changed = all_named + len(named), really_changed + len(changed)
    print(f"{tried} constants: {really_changed} of {all_named} named values changed")
    assert really_changed >= 0.95 * all_named > 600
