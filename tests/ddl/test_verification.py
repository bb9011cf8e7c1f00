"""The check that an edit leaves values as they were."""

from titles import cases

from ddllint.base.source import Source
from ddllint.ddl.semantics.build import Build
from ddllint.ddl.semantics.loader import Loaded, Target
from ddllint.ddl.syntax.parser import parse
from ddllint.ddl.verification import EditMapping, verify

TEXT = """
struct Row { int n = 7; int m; int *p; };
type Pair = text[2];
Row[1000] rows = { { 1, 2, &rows[1].n }, { 3, 4, null } };
int broken = 1/0;
"""


def model(text):
    return Build(Loaded("main.ddl", parse(Source("main.ddl", text.encode()))), [], None, Target()).evaluate()


def verified(old, new):
    before, after = model(old), model(new)
    return verify(before, after, EditMapping.by_order(before, after))


def test_a_rename_changes_nothing():
    result = verified(TEXT, TEXT.replace("rows", "lines").replace(" n ", " k ").replace(".n", ".k"))
    assert (result.mismatch, sum(result.compared.values())) == (None, 3001)


@cases(
    ("old", "new", "kind", "path"),
    {
        "another number": ("3, 4", "3, 5", "value", "#rows[1].m"),
        "a value fails": ("3, 4", "3, 1/0", "value", "#rows[1].m"),
        "a failure has a value": ("1/0", "1", "value", "#broken"),
        "a default": ("= 7", "= 8", "value", "#Row.n"),
        "a large length": ("1000", "999", "value", "#rows"),
        "an alias's length": ("text[2]", "text[3]", "length", "#Pair"),
        "a pointer to another row": ("rows[1].n", "rows[0].n", "pointer", "#rows[0].p"),
        "a pointer to another field": ("rows[1].n", "rows[1].m", "pointer", "#rows[0].p"),
        "a pointer to another constant": ("&rows[1].n", "&broken", "pointer", "#rows[0].p"),
        "null becomes a pointer": ("null", "&broken", "pointer", "#rows[1].p"),
    },
)
def test_the_first_mismatch_has_its_path(old, new, kind, path):
    mismatch = verified(TEXT, TEXT.replace(old, new)).mismatch
    assert (mismatch.kind, str(mismatch.path)) == (kind, path)


@cases(("items", "path"), {"the same values": ("0, 2, 1", None), "swapped values": ("0, 1, 2", "#s.a")})
def test_fields_are_compared_through_the_mapping(items, path):
    before = model("struct S { int a; int b; int gone; }; S s = { 1, 2, 3 }; int *p = &s.a;")
    after = model(f"struct S {{ int added; int b; int a; }}; int *p = &s.a; S s = {{ {items} }};")
    kept = {old: after.definitions[old.name] for old in before.members if old.name in after.definitions}
    mismatch = verify(before, after, EditMapping(kept)).mismatch
    assert (mismatch and str(mismatch.path)) == path
