"""Misspelt overrides, mixed enumerations, and a dot after a scope."""

import pytest

from ddllint.plugin.testing import assert_findings, findings_of, fixed

FRAME = """
struct Frame { int inner = ?DefaultInner; int min = ?MinWidth; int line = ?Line1; };
struct Unused { int inners = ?DefaultInners; };
int DefaultInner = 1; int MinWidth = 1; int Line1 = 1;
"""
STYLE = """
struct Text { type Align = uint8; const Align None = 0; const Align Right = 1; Align align; Align[] more; };
struct Font { type Effect = uint8; const Effect None = 0; const Effect Bold = 1; };
"""
SCOPES = "struct A { int n; }; scope Prod { A auth = {}; scope Web { int port = 1; } }\n"


def test_a_misspelt_override_is_found_in_any_scope_that_the_lookup_passes():
    source = FRAME + "scope Book { int DefaultIner = 5; scope Page { Frame frame = {}; } }"
    assert_findings(source + ' // expect: misspelt-override "takes `#DefaultInner` (1)"')
    assert fixed(source) == source
    assert fixed(source, unsafe=True) == source.replace("DefaultIner", "DefaultInner")


def test_data_that_writes_the_name_itself_misses_the_override_too():
    source = FRAME + "scope Book { int DefaultIner = 5; scope Page { Frame f = { DefaultInner, 1, 1 }; } }"
    assert_findings(source + ' // expect: misspelt-override "and `DefaultInner` takes `#DefaultInner`"')
    assert findings_of(source.replace("{ DefaultInner", "{ #DefaultInner")) == []


def test_the_same_typo_in_two_scopes_is_no_use_of_it():
    scope = "scope {} {{ int DefaultIner = 5; Frame frame = {{}}; }} // expect: misspelt-override\n"
    assert_findings(FRAME + scope.format("A") + scope.format("B"))


@pytest.mark.parametrize(
    "body",
    [
        pytest.param("int DefaultSingleLine = 5;", id="another-name"),
        pytest.param("int MaxWidth = 5;", id="another-word"),
        pytest.param("int Line2 = 5;", id="digits"),
        pytest.param("int DefaultInners = 5;", id="another-qname"),
        pytest.param("int DefaultIner = 5; int copy = DefaultIner;", id="used"),
        pytest.param("int DefaultIner = 5; int DefaultInner = 2;", id="set-as-well"),
        pytest.param("scope Aside { int DefaultIner = 5; }", id="not-passed"),
        pytest.param("Frame minWidth = {};", id="a-struct-for-a-number"),
        pytest.param('text MinWidths = "a";', id="a-text-for-a-number"),
    ],
)
def test_what_is_no_misspelt_override(body):
    assert findings_of(FRAME + f"scope Page {{ {body} Frame frame = {{}}; }}") == []


def test_an_entry_point_is_in_use():
    source = FRAME + "scope Page { int DefaultIner = 5; Frame frame = {}; }"
    assert findings_of(source, files={"ddllint.toml": 'entry-points = ["Page#DefaultIner"]'}) == []


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Text t = { Font#Bold };", id="positional"),
        pytest.param("Text[] t = { { .align = Font#Bold } };", id="named"),
        pytest.param("Text t = { .more = { Text#Right, Font#Bold } };", id="element"),
        pytest.param(
            "type Row = Text#Align[]; struct S { Row r; }; S s = { { Font#Bold } };", id="alias-of-array"
        ),
        pytest.param("struct S { Text#Align a = Font#Bold; };", id="default"),
        pytest.param(
            "struct S { Text#Align a = ?E; };\nscope A { Font#Effect E = 1; S s = {}; }", id="qname"
        ),
    ],
)
def test_a_constant_of_another_enumeration(text):
    assert_findings(f'{STYLE}{text} // expect: mixed-enumerations "`Text#None` and `Text#Right`"')


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Text t = { Text#Right };", id="its-own"),
        pytest.param("Text t = { uint8(Font#Bold) };", id="cast"),
        pytest.param("Text t = { Font#Bold - 1 };", id="arithmetic"),
        pytest.param("type One = uint8; One only = 1; Text t = { only };", id="one-constant"),
        pytest.param("type Side = Text#Align; Side up = 1; Side down = 0; Text t = { up };", id="derived"),
        pytest.param("struct S { uint8 n; }; S s = { Font#Bold };", id="no-alias"),
    ],
)
def test_what_mixes_no_enumerations(text):
    assert findings_of(STYLE + text) == []


def test_one_alias_that_is_included_twice_is_one_enumeration():
    source = "scope A { include <s.ddl> } scope B { include <s.ddl> } A#Text t = { B#Text#Right };"
    assert findings_of(source, files={"s.ddl": STYLE}) == []


def test_the_fix_takes_the_constant_of_the_same_name():
    source = STYLE + "Text t = { Font#None }; Text u = { Font#Bold };"
    assert fixed(source, unsafe=True) == source.replace("{ Font#None }", "{ Text#None }")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        pytest.param("Prod.auth.n", "Prod#auth.n", id="then-a-field"),
        pytest.param("Prod.Web.port", "Prod#Web#port", id="nested"),
        pytest.param("Prod#Web /* c */ . port", "Prod#Web /* c */ # port", id="comment"),
        pytest.param("Text.Right", "Text#Right", id="struct"),
        pytest.param("Prod->auth.n", "Prod#auth.n", id="arrow"),
    ],
)
def test_a_dot_after_a_scope_is_fixed(written, meant):
    source = STYLE + SCOPES + "int a = {};"
    assert_findings(source.replace("a = {}", f"a = {written}") + ' // expect: unresolved-name "follows `#`"')
    assert fixed(source.replace("a = {}", f"a = {written}")) == source.replace("a = {}", f"a = {meant}")


def test_a_dot_in_a_qname_gets_help():
    source = SCOPES + "struct S { A a = ?Prod.auth; }; S s = {};"
    assert_findings(source + ' // expect: unbound-qname "write `?Prod#auth`"')


def test_a_dot_before_an_unknown_name_gets_help_and_no_fix():
    [found] = findings_of(SCOPES + "int a = Prod.size;")
    assert ("`Prod#size`" in found.help, found.fix) == (True, None)
