"""Every `ddllint:` comment is honoured or reported."""

import pytest
from titles import cases

from ddllint.plugin import Rule
from ddllint.plugin.testing import assert_findings, findings_of, fixed

BIG = "uint8 a = 1000; "


def rules_of(source, *rules, **options):
    return [finding.rule for finding in findings_of(source, *rules, **options)]


@cases(
    "source",
    {
        "after a note": BIG + "// note // ddllint: ignore[literal-overflow]",
        "odd spacing": BIG + "//ddllint:ignore [ literal-overflow ] it's meant",
        "three slashes": BIG + "/// ddllint: ignore[literal-overflow] as a[0] is",
        "after a note, above": "// note // ddllint: ignore[literal-overflow]\n" + BIG,
        "in a block comment": "/* A note.\n * ddllint: ignore[literal-overflow]\n */\n" + BIG,
        "two comments": (
            "uint8 a = 1000 + 010; // ddllint: ignore[literal-overflow] // ddllint: ignore[leading-zero]"
        ),
        "two directives": "uint8 a = 1000 + 010; // ddllint: ignore[literal-overflow], ignore[leading-zero]",
        "prose about ddllint": (
            "// ddllint checks this file\n// see https://ddllint:80/ and ddllint: the linter"
        ),
        "in a string": 'text t = "// ddllint: nonsense";',
        "prose with a directive": "// To silence it, write ddllint: ignore[leading-zero]\nint a = 1;",
        "a quoted directive": (
            "int a = 1; // for ddllint: closed files need no `ddllint: ignore[leading-zero]`"
        ),
        "another tool": "// ddlint: another tool",
    },
)
def test_what_is_honoured_or_is_prose(source):
    assert rules_of(source) == []


@cases(
    "comment",
    {
        "no brackets": "ddllint: ignore literal-overflow",
        "a colon": "ddllint: ignore: literal-overflow",
        "parentheses": "ddllint: ignore(literal-overflow)",
        "an equals sign": "ddllint: ignore=literal-overflow",
        "unclosed": "ddllint: ignore[literal-overflow",
        "disable": "ddllint: disable[literal-overflow]",
        "disable-line": "ddllint: disable-line literal-overflow",
        "a misspelt verb": "ddllint: ingore[literal-overflow]",
        "upper case": "ddllint: IGNORE[literal-overflow]",
        "no colon": "ddllint ignore[literal-overflow]",
        "mixed case and a blank": "DDLlint : ignore[literal-overflow]",
        "a misspelt tool": "ddlint: ignore[literal-overflow]",
        "a hyphen in the tool": "ddl-lint: ignore[literal-overflow]",
    },
)
@cases(
    "frame", {"a line comment": "// {}\r\n", "a block comment": "/* {} */", "after a note": "// note // {}"}
)
def test_a_miswritten_suppression_is_respelt(comment, frame):
    source, right = BIG + frame.format(comment), "ddllint: ignore[literal-overflow]"
    overflow, directive = findings_of(source)
    assert (overflow.rule, directive.help) == ("literal-overflow", f"did you mean `{right}`?")
    assert fixed(source) == source
    assert fixed(source, unsafe=True) == BIG + frame.format(right)


@cases(
    ("directive", "help"),
    {
        "no rules": ("ignore", "`ddllint: ignore[RULES]`"),
        "empty brackets": ("ignore[]", "`ddllint: ignore[RULES]`"),
        "disable-file": ("disable-file[numbers]", "`ddllint: ignore-file[numbers]`"),
        "no equals sign": ("prelude types.ddl", "`ddllint: prelude=types.ddl`"),
        "no file": ("prelude=", "`ddllint: prelude=FILE`"),
        "an unknown directive": ("frobnicate", "a plugin that it is for may be missing"),
        "nothing": ("", "the directives here are `ignore[RULES]`"),
    },
)
def test_advice(directive, help):
    found = findings_of(f"// ddllint: {directive}\nint a = 1;")
    assert [help in finding.help for finding in found if finding.rule == "unknown-directive"] == [True]


@cases("note", {"a blank": "metres ", "a comma": "metres, ", "a semicolon": "metres;", "a dash": "metres - "})
def test_one_that_runs_on_from_a_note_is_reported(note):
    source = f"{BIG}// {note}ddllint: ignore[literal-overflow]"
    assert rules_of(source) == ["literal-overflow", "unknown-directive"]
    assert rules_of(fixed(source, unsafe=True)) == []
    assert rules_of(f"type A = int; // {note}ddllint: must[1..]") == ["contract/invalid"]


@pytest.mark.parametrize(
    "names", ["numbers", "literal-overflow, leading-zero", "literal-overflow leading-zero"]
)
def test_respelling_leaves_the_reason_outside_the_brackets(names):
    line = "uint8 a = 1000 + 010; // ddllint: ignore{} as it was before"
    (finding,) = [f for f in findings_of(line.format(f" {names}")) if f.rule == "unknown-directive"]
    assert (finding.span.text, finding.fix.edits[0].text) == (
        f"ddllint: ignore {names}",
        f"ddllint: ignore[{names}]",
    )


def test_a_line_that_is_commented_out_takes_its_directive_along():
    assert_findings("""
        // uint8 old = 2000; // ddllint: ignore[literal-overflow]
        uint8 a = 1000;      // expect: literal-overflow
        /* uint8 older = 2;
           // ddllint: ignore[literal-overflow]
        */
        uint8 b = 1000;      // expect: literal-overflow
    """)


def test_removing_an_unused_suppression_keeps_the_rest_of_its_comment():
    assert fixed("int a = 1; // metres // ddllint: ignore[leading-zero] why\n") == "int a = 1; // metres\n"
    both = BIG + "// ddllint: ignore[leading-zero] // ddllint: ignore[literal-overflow]"
    assert fixed(both) == BIG + "// ddllint: ignore[literal-overflow]"
    joined = BIG + "// ddllint: ignore[leading-zero] ignore[literal-overflow]"
    assert (rules_of(joined), fixed(joined)) == (["unused-suppression"], joined)


def test_a_name_like_no_rule_is_reported_unless_a_plugin_may_have_it():
    assert rules_of("int a = 1; // ddllint: ignore[qqq]") == ["unused-suppression"]
    assert rules_of("int a = 1; // ddllint: ignore[other/qqq]") == []


def test_a_plugin_declares_its_own():
    class Owner(Rule):
        name = "team/owner"
        directives = ("owner[NAME]",)

        def check(self, program):
            for note in program.annotations("owner[NAME]"):
                yield self.finding(note.span, f"{note.subject} is {note.argument.text}'s")

    source = "int a = 1; // ddllint: owner[ops]\n// ddllint: onwer[ops]"
    assert rules_of(source) == ["unknown-directive"] * 2
    first, second = findings_of(source, Owner)
    assert (first.message, second.help) == ("a is ops's", "did you mean `ddllint: owner[ops]`?")
    assert "unknown-directive" in rules_of("/* ddllint: owner[ops] */", Owner, name="main.expl")
