"""The fields of each schema of the corpus are edited, and the fix must keep the real data's values.

`DDLLINT_SEEDS=20` tries more edits, and the large files too.
"""

import os
import re
from random import Random

import pytest

from ddllint.checking.editing.fixing import fix
from ddllint.checking.revisions.comparison import compare_with
from ddllint.checking.run.check import check
from ddllint.checking.run.session import Options, Session
from ddllint.checking.run.subject import Subject

RENAMED, WRAPPED = "_renamed", "_wrapped"
LARGE = 20_000


def edited(random, source, structs, read):
    """Up to three edits of every struct of a file, with directives. Also the removed fields."""
    edits, removed = [], set()
    for struct in structs:
        # A field that defines its own type takes that along, so it stays where it is.
        fields = [field for field in struct.fields if "struct" not in field.full_span.text.split()]
        texts = [field.full_span.text for field in fields]
        for at in random.sample(range(len(fields)), min(3, len(fields))):
            texts[at] = edited_field(random, fields[at], read, removed)
        if random.random() < 0.3:
            random.shuffle(texts)
        edits += zip([field.full_span for field in fields], texts, strict=True)
    text = source.text
    for span, replacement in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + replacement + text[span.end :]
    return text.encode("utf-8", "surrogateescape"), removed


def edited_field(random, field, read, removed):
    whole, name, kind = (
        field.full_span,
        field.short_name,
        random.choice(["insert", "remove", "rename", "wrap"]),
    )
    before, after = whole.text[: field.span.start - whole.start], whole.text[field.span.end - whole.start :]
    if kind == "remove" and name not in read:
        removed.add(name)
        return f"\n// ddllint: dropped[{name}]\nint kept_{name};\n"
    if kind == "wrap" and str(field.type) in ("text", "int", "uint", "ulen") and field.default is None:
        return f"\n{before}[] {name}{WRAPPED}{after} // ddllint: was[{name}]\n"
    if kind == "rename":
        return f"\n{before}{name}{RENAMED}{after} // ddllint: was[{name}]\n"
    return (
        random.choice(["text {};", "int {} = 7;", "ip[] {};"]).format(f"new_{field.struct.short_name}_{name}")
        + whole.text
    )


def assert_kept(old, new, removed):
    if isinstance(old, dict) and "$ref" in old:
        assert old["$ref"] == new["$ref"].replace(RENAMED, "").replace(f"{WRAPPED}[0]", "")
    elif isinstance(old, dict):
        # A wrapped field that no list gives is empty, where it was zero.
        wrapped = {name.removesuffix(WRAPPED): new[name] for name in new if name.endswith(WRAPPED)}
        new = {name.removesuffix(RENAMED): value for name, value in new.items()}
        new |= {name: value[0] if value else type(old[name])() for name, value in wrapped.items()}
        assert old.keys() - new.keys() <= removed
        for name in old.keys() & new.keys():
            assert_kept(old[name], new[name], removed)
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair, removed)
    else:
        assert old == new


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("DDLLINT_SEEDS", "1"))))
def test_edits_of_every_schema(corpus, seed):
    if not seed:  # The large files, which are generated, would take most of the time.
        for path in corpus.folder.rglob("*.ddl"):
            if path.stat().st_size > LARGE:
                path.write_text("")
    corpus.run("init")
    corpus.commit()
    session = Session(Options(), [str(corpus.folder)])
    before = check(Subject(session))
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
    assert fixing.refusal is None
    assert len(fixing.edited_files) > 10
    corpus.write({path: edited.data for path, edited in fixing.edited_files.items()})
    session = Session(Options(comparing=True), [str(corpus.folder)])
    known = {(finding.path, finding.rule) for finding in before.findings}
    # A struct that gains a field does drop it when it is converted to another.
    left = [found for found in check(compare_with(session, "HEAD")).findings if found.rule != "dropped-field"]
    assert [str(found) for found in left if (found.path, found.rule) not in known] == []
    for path, program in programs.items():
        assert_kept(program.values, session.load(path).program.values, removed)
