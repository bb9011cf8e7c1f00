"""The fields of each schema of the corpus are edited, and the fix must keep the real data's values.

`DDLLINT_SEEDS=20` tries more edits.
"""

import os
import re
from random import Random

import pytest

from ddllint.checking.check import check
from ddllint.checking.comparison import compare_with
from ddllint.checking.fixing import fix
from ddllint.checking.session import Options, Session

RENAMED = "_renamed"


def edited(random, source, structs, read):
    """One edit of every struct of a file. The result has the names of the removed fields too."""
    edits, removed = [], set()
    for struct in structs:
        # A field that defines its own type takes that along, so it stays where it is.
        fields = [field for field in struct.fields if "struct" not in field.full_span.text.split()]
        if not fields:
            continue
        field, kind = random.choice(fields), random.choice(["insert", "remove", "reorder", "rename"])
        if kind == "remove" and field.short_name not in read:
            edits.append((field.full_span, ""))
            removed.add(field.short_name)
        elif kind == "rename":
            edits.append((field.span, field.short_name + RENAMED))
        elif kind == "reorder":
            spans = [field.full_span for field in fields]
            edits += zip(spans, random.sample([span.text for span in spans], len(spans)), strict=True)
        else:
            new = random.choice(["text {};", "int {} = 7;", "ip[] {};"]).format(f"new_in_{struct.short_name}")
            edits.append((field.full_span, f"{new} {field.full_span.text}"))
    text = source.text
    for span, replacement in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + replacement + text[span.end :]
    return text.encode("utf-8", "surrogateescape"), removed


def assert_kept(old, new, removed):
    if isinstance(old, dict) and "$ref" in old:
        assert old["$ref"] == new["$ref"].replace(RENAMED, "")
    elif isinstance(old, dict):
        new = {name.removesuffix(RENAMED): value for name, value in new.items()}
        assert old.keys() - new.keys() <= removed
        for name in old.keys() & new.keys():
            assert_kept(old[name], new[name], removed)
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair, removed)
    else:
        assert old == new


@pytest.mark.parametrize("seed", range(int(os.environ.get("DDLLINT_SEEDS", "1"))))
def test_edits_of_every_schema(corpus, seed):
    corpus.run("init")
    corpus.commit()
    session = Session(Options(), [str(corpus.folder)])
    before = check(session)
    programs = {result.path: session.load(result.root).program for result in before.results}
    texts = [source.text for program in programs.values() for source in program.sources]
    read = set(re.findall(r"(?:[\w)\]]\.|->)(\w+)", "\n".join(texts)))
    read |= {"b", "c"}  # A conversion in block.ddl reads them.
    schemas = {}
    for program in programs.values():
        for struct in (found for found in program.definitions.values() if found.kind == "struct"):
            schemas.setdefault(struct.span.source, {})[struct.span.start] = struct
    assert len(schemas) > 15
    random, overlays, removed = Random(seed), {}, set()
    for source, structs in schemas.items():
        overlays[source.path], gone = edited(random, source, structs.values(), read)
        removed |= gone

    corpus.write(overlays)
    fixing = fix(compare_with(Session(Options(comparing=True), [str(corpus.folder)]), "HEAD"), unsafe=True)
    assert any(len(repair.original.data) > 650_000 for repair in fixing.repairs.values())
    corpus.write({path: repair.data for path, repair in fixing.repairs.items()})
    session = Session(Options(comparing=True), [str(corpus.folder)])
    known = {(finding.path, finding.rule) for finding in before.findings}
    # A struct that gains a field does drop it when it is converted to another.
    left = [found for found in check(compare_with(session, "HEAD")).findings if found.rule != "dropped-field"]
    assert [str(found) for found in left if (found.path, found.rule) not in known] == []
    for path, program in programs.items():
        assert_kept(program.values, session.load(path).program.values, removed)
