"""Rename."""

import json
import re

import pytest
from editing import Ide
from hypothesis import given, settings
from hypothesis import strategies as st
from programs import valid_programs
from sampling import scaled
from titles import cases

import ddllint
from ddllint.base.errors import UsageError
from ddllint.ddl.syntax.tokens import Tokens, is_word


def rename_at(project, name, offset, new):
    Ide(project).open(name).rename(name, offset, new)


def marked(project, files, old):
    """Writes files in which `$` stands for a name, and gives the places of those marks."""
    project.write({name: text.replace("$", old) for name, text in files.items()})
    return [
        (name, len(text[: match.start()].replace("$", old)))
        for name, text in files.items()
        for match in re.finditer(r"\$", text)
    ]


SCHEMA = "struct Box { int $; Box *next; }; struct Other { int x; };"
RENAMED = {
    "a field, in every kind of user": {
        "schema/box.ddl": SCHEMA,
        "included.ddl": "include <schema/box.ddl> Box a = { .$ = 1 }; int x = a.$; Other o = { .x = x };",
        "inferred.ddl": "Box[] a = { {1, a+1}, a0 { .$ = 2 } }; Box a0 = {}; int n = a->next->$ + (*a).$;",
        "virtual.ddl": 'include <pretext:/box.ddl>\r\n/* x */ text t = "x😀"; Box b = { .$ = 1 }{ .$ = 2 };',
        "stated.ddl": "// ddllint: prelude=schema/box.ddl\nBox b = {}; int *p = &b.$;",
    },
    "a field, behind pointer arithmetic": {
        "a.ddl": (
            "struct S { int $; }; S[2] s = {}; int[2] i = {};"
            "int n = 1[s].$ + (1+s)->$ + ((i+1)-(i+0)+s)->$ + (&*(s+1))->$;"
        )
    },
    "a struct, with the scope of its name": {
        "t.ddl": "struct $ { const int k = 1; $ *p; }; scope $ { int j = 2; } struct Keep {};",
        "a.ddl": "$ s = {}; Keep k = {}; int n = $#k + #$#j; {$,int} *q = &s; scope In { int x = 0; }",
    },
    "an alias, in types and casts": {"a.ddl": "type $ = uint8; $[2] a = { $(1) }; scope A { int x = $(2); }"},
    "a scope, in all its parts and programs": {
        "shared.ddl": "scope $ { int a = 1; }",
        "one.ddl": "include <shared.ddl> scope $ { int b = ..#$#a; }",
        "two.ddl": "include <shared.ddl> int c = $#a; scope In { scope x { int d = 0; } }",
        "apart.ddl": "scope x { int e = 0; }",
    },
    "a ? name, with all that it binds": {
        "t.ddl": "struct S { int a = ?$; }; struct T { int b = ?$ + 1; };",
        "one.ddl": "int $ = 1; S s = {}; T t = {}; scope A { int $ = 2; S s = {}; } scope B { int x = 3; }",
        "two.ddl": "int $ = 4; S s = {}; int twice = $*2;",
        "three.ddl": "int x = 5; S s = { x };",
    },
    "a scope in a ? name": {
        "a.ddl": (
            "struct S { int a = ?$#n; }; scope $ { int n = 1; } S s = {};"
            "scope B { scope $ { int n = 2; } S s = {}; }"
        )
    },
    "a field that bounds another in a contract": {
        "t.ddl": "struct S {\n int $ = 2;\n int[] all; // ddllint: must[length(0..$)] x is the room\n};",
        "a.ddl": "int x = 1; S s = { .$ = x };",
    },
    "a constant that a contract needs of each user": {
        "t.ddl": "// ddllint: needs[Plan $]\nstruct Plan { int a; };",
        "one.ddl": "Plan $ = {1};",
        "two.ddl": "Plan $ = {2}; int a = $.a;",
    },
    "a type and a scope in contracts": {
        "t.ddl": (
            "// ddllint: needs[$ Main]\nstruct $ {\n const int Low = 0;\n"
            " int a; // ddllint: must[one-of($#Low, 1)]\n};"
        ),
        "a.ddl": "$ Main = {1};",
    },
    "a ? name that nothing binds yet": {"a.ddl": "struct S { int a = ?$; int b = ?y; };"},
    "a fragment in two scopes": {
        "a.ddl": "scope A { include <f.ddl> } scope B { include <f.ddl> } int n = A#$+B#$;",
        "f.ddl": "int $ = 1;",
    },
    "a constant, beside a field of a missing struct": {
        "a.ddl": "include <gone.ddl> int $ = 1; Gone g = { .x = $ };"
    },
    "a field, beside a missing constant": {
        "a.ddl": "include <gone.ddl> struct S { int $; }; S s = { .$ = x };"
    },
    "a field, but not in an excluded file whose schema is only inferred": {
        "ddllint.toml": 'exclude = ["old/"]',
        "s.ddl": "struct S { int $; };",
        "old/guessed.ddl": "S s = { .x = 1 };",
    },
    "a field that a copy drops": {"a.ddl": "struct S { int $; }; struct T { int k; }; S s = {}; T t = s;"},
    "a field of one of two schemas, each with its own users": {
        "a/s.ddl": "struct S { int $; };",
        "a/u.ddl": "S s = { .$ = 1 };",
        "b/s.ddl": "struct S { int x; };",
        "b/u.ddl": "S s = { .x = 1 };",
    },
    "a field of one of two schemas, which their user does not name": {
        "a/s.ddl": "struct S { int $; };",
        "b/s.ddl": "struct S { int x; };",
        "c/u.ddl": "S s = {1};",
    },
    "in a file with a syntax error, if every such word changes": {
        "a.ddl": "int $ = 1; int b = 2 int c = $; int d = ( $ + ;"
    },
    "beside errors that hide no use": {
        "a.ddl": "include <gone.ddl> int $ = 1/0; int b = $ + c; int d[2] = {};"
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("files", RENAMED.values(), ids=RENAMED)
def test_the_same_places_change_from_wherever_it_is_asked(project, files):
    for name, offset in marked(project, files, "x"):
        marked(project, files, "x")
        rename_at(project, name, offset, "longer")
        assert {name: project.read(name).replace("longer", "$") for name in files} == files


EXCLUDED = {"ddllint.toml": 'exclude = ["old/"]\n[[context]]\nfiles = ["old/c.ddl"]\nprelude = ["a.ddl"]'}
REFUSED = {
    **{
        f"excluded: {title}": ("would have to change, but the config excludes it", "y", {**files, **EXCLUDED})
        for title, files in {
            "the definition": {"a.ddl": "include <old/s.ddl> int a = $;", "old/s.ddl": "int x = 1;"},
            "an includer": {"a.ddl": "int $ = 1;", "old/b.ddl": "include <../a.ddl> int b = x;"},
            "a stated user": {"a.ddl": "int $ = 1;", "old/b.ddl": "// ddllint: prelude=../a.ddl\nint b = x;"},
            "an inferred user": {"a.ddl": "int $ = 1;", "old/c.ddl": "int b = x;"},
        }.items()
    },
    "a name in a contract is captured": (
        "`y` at a.ddl:3 would refer to the definition at a.ddl:2",
        "y",
        {"a.ddl": "int y = 5;\nstruct S { int $ = 5;\nint a; // ddllint: must[0..y]\n}; S s = {};"},
    ),
    "a keyword": ("that is a keyword", "scope", {"a.ddl": "int $ = 1;"}),
    "a reserved name": ("not a valid name", "each", {"a.ddl": "int $ = 1;"}),
    **{
        f"malformed: {new!r}": ("only Latin letters", new, {"a.ddl": "int $ = 1;"})
        for new in ("", "1a", "a b", "A#b", "?y", "ж")
    },
    "taken by a scope": ("taken by the scope at a.ddl:2", "y", {"a.ddl": "struct $ {};\nscope y {}"}),
    "taken by a field": ("taken by the field", "y", {"a.ddl": "struct S { int $; int y; };"}),
    "taken in an includer": (
        "taken by the constant at b.ddl:1",
        "y",
        {"a.ddl": "type $ = int;", "b.ddl": "include <a.ddl> int y = 1;"},
    ),
    # The values are equal, and would be afterwards.
    "an inner name captures it": (
        "`x` at a.ddl:3 would refer to the definition at a.ddl:2",
        "y",
        {"a.ddl": "int $ = 1;\nscope A { int y = 1;\nint z = x; }"},
    ),
    "it captures an outer name": (
        "`y` at a.ddl:1 would refer to",
        "y",
        {"a.ddl": "int y = 1; scope A { int $ = 1; int z = y; }"},
    ),
    "it captures a ? name": (
        "`y` at t.ddl:1 would refer to",
        "y",
        {"a.ddl": "int y = 1; scope A { int $ = 1; S s = {}; }", "t.ddl": "struct S { int a = ?y; };"},
    ),
    "an ignored initializer would apply": (
        "instead of nothing",
        "y",
        {"a.ddl": "struct S { int $; }; S s = { .y = 0 };"},
    ),
    "a copy would lose the field": (
        "copies a `S` to a `T`",
        "y",
        {"a.ddl": "struct S { int $; }; struct T { int x; }; S s = {}; T t = s;"},
    ),
    "a copy would gain the field": (
        "copies a `S` to a `T`",
        "y",
        {"a.ddl": "struct S { int $; }; struct T { int y; }; S s = {}; T t = s;"},
    ),
    # Each trades one partner for another of the same value.
    "a copy would clash": (
        "copies a `S` to a `T`",
        "y",
        {"a.ddl": "struct S { int $; }; struct T { int x; int y; }; S s = {0}; T t = s;"},
    ),
    "a copy would take another field": (
        "copies a `S` to a `T`",
        "y",
        {"a.ddl": "struct S { int x; int y; }; struct T { int $; }; S s = {1,1}; T t = s;"},
    ),
    "a pointer to two structs": (
        "also refers to",
        "y",
        {"a.ddl": "struct S { int $; }; struct T { int x; }; S s = {}; {S,T} *p = &s; int n = (p+0)->x;"},
    ),
    "a file that is included twice": (
        "also refers to",
        "y",
        {
            "a.ddl": "scope A { int $ = 1; include <f.ddl> } scope B { int x = 1; include <f.ddl> }",
            "f.ddl": "int n = x;",
        },
    ),
    "two roots disagree": (
        "the roots of f.ddl disagree",
        "y",
        {"a.ddl": "int $ = 1; include <f.ddl>", "b.ddl": "int x = 1; include <f.ddl>", "f.ddl": "int n = x;"},
    ),
    "one root lacks the name": (
        "but to nothing in b.ddl",
        "y",
        {"f.ddl": "int n = $;", "a.ddl": "int x = 1; include <f.ddl>", "b.ddl": "include <f.ddl>"},
    ),
    "inference would change": (
        "b.ddl would be read with other files",
        "y",
        {"a.ddl": "struct $ { int a; };", "b.ddl": "y b = {1};"},
    ),
    "a syntax error may hide a use": (
        "the syntax error at b.ddl:1",
        "y",
        {"a.ddl": "int $ = 1;", "b.ddl": 'include <a.ddl> text t = "; int b = x;'},
    ),
    "a missing include may hide a use": (
        "a part of a.ddl is missing",
        "y",
        {"a.ddl": "struct S { int $; }; include <gone.ddl> Same s = { .x = 1 };"},
    ),
    "an entry point": (
        "`entry-points` has `x#main`",
        "y",
        {"a.ddl": "scope $ { int main = 1; }", "ddllint.toml": 'entry-points = ["x#main"]'},
    ),
    "inside a string": ("no constant, type, scope or field here", "y", {"a.ddl": 'text x = "$";'}),
    "an unknown name": ("no constant, type, scope or field here", "y", {"a.ddl": "int a = $;"}),
}


@cases(("reason", "new", "files"), REFUSED)
def test_a_refusal_gives_its_reason(project, reason, new, files):
    [(name, offset)] = marked(project, files, "x")
    with pytest.raises(UsageError, match=re.escape(reason)):
        rename_at(project, name, offset, new)


def test_a_file_that_the_editor_could_spoil_is_left_alone(project):
    project.write(
        {"a.ddl": "int x = 1;", "b.ddl": 'include <a.ddl> text t = "ж"; int b = x;'.encode("cp1251")}
    )
    with pytest.raises(UsageError, match=r"not UTF-8; first open b\.ddl"):
        rename_at(project, "a.ddl", 4, "y")


def names_in(text):
    tokens = Tokens(text)
    return [(word, tokens.start(i)) for i, word in enumerate(tokens.words) if is_word(word.removeprefix("?"))]


def values_without(project, *names):
    """The values by the API, with the given names made alike."""
    found = ddllint.evaluate(project.folder / "main.ddl")
    alike = re.compile(rf"\b({'|'.join(names)})\b")
    return sorted(alike.sub("_", json.dumps(item)) for item in found.items())


@settings(max_examples=scaled(20))
@given(valid_programs, st.data())
def test_a_rename_keeps_every_value_and_can_be_undone(project, text, data):
    lines = text.splitlines(keepends=True)
    cut = data.draw(st.integers(0, len(lines)))
    files = {"main.ddl": "include <part.ddl>\n" + "".join(lines[cut:]), "part.ddl": "".join(lines[:cut])}
    project.write(files)
    words = [(name, word.lstrip("?"), at) for name in files for word, at in names_in(files[name])]
    name, old, offset = data.draw(st.sampled_from(words))
    new = data.draw(st.just("fresh") | st.sampled_from([word for _, word, _ in words]))
    before = values_without(project, old, new)
    try:
        rename_at(project, name, offset, new)
    except UsageError as refusal:
        # A name that is new to a valid program is refused only where one word means two things.
        assert new != "fresh" or re.search("copies a|also refers to|There is no", str(refusal))
        return
    assert values_without(project, old, new) == before
    moved = names_in(project.read(name))[[at for _, at in names_in(files[name])].index(offset)]
    assert moved[0].lstrip("?") == new
    rename_at(project, name, moved[1], old)
    assert {name: project.read(name) for name in files} == files


@pytest.mark.slow
def test_a_real_schema(small_corpus):
    schema = "tools/vmake/src/vmake.ddl"
    before = small_corpus.places()
    rename_at(small_corpus, schema, small_corpus.read(schema).index("struct Rule") + len("struct "), "Recipe")
    assert "Recipe" in small_corpus.read("tools/vmake/sample/default.vm.ddl")
    assert small_corpus.places() == before


@pytest.mark.parametrize(
    ("name", "reason"),
    [("../s.ddl", "outside the workspace"), ("sub/s.ddl", "another checkout"), ("s.ddl", "read-only")],
    ids=["outside", "submodule", "read-only"],
)
def test_what_a_file_of_somebody_else_defines_is_not_renamed(project, name, reason):
    project.write({"ddllint.toml": "", name: "int x = 1;", "a.ddl": f"include <{name}> int a = x;"})
    if reason == "read-only":
        (project.folder / name).chmod(0o444)
    elif reason == "another checkout":
        project.write({".git/HEAD": "", "sub/.git/HEAD": ""})
    with pytest.raises(UsageError, match=f"s.ddl would have to change, but .*{reason}"):
        rename_at(project, "a.ddl", "= |x", "y")
