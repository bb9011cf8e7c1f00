"""The harness must fail when it should, or every test that uses it proves nothing."""

import pytest
from titles import cases

from ddllint.plugin import Fix, Rule
from ddllint.plugin.testing import assert_examples, assert_findings, findings_of, fixed


class Silent(Rule):
    """Finds nothing.

    ```ddl bad
    int a = 1;
    ```
    ```ddl good
    int a = 2;
    ```
    """

    name = "test/silent"

    def check(self, program):
        return ()


class NoOne(Rule):
    name = "test/no-one"

    def check(self, program):
        if program.value("#a") == 1:
            span = program.span_of("#a")
            yield self.finding(span, "one", fix=Fix.replace(span, "2"))


@cases(
    ("source", "words"),
    {
        "an unexpected finding": ("uint8 a = 1000;", "unexpected: main.ddl:1: literal-overflow"),
        "a missing finding": ("uint8 a = 1; // expect: literal-overflow", "missing: main.ddl:1"),
        "other words": ('uint8 a = 1000; // expect: literal-overflow "becomes 7"', "missing: main.ddl:1"),
        "another line": ("// expect: literal-overflow\nuint8 a = 1000;", "missing: main.ddl:1"),
    },
)
def test_a_wrong_expectation_fails(source, words):
    with pytest.raises(AssertionError, match=words):
        assert_findings(source)


def test_an_expectation_holds_only_for_its_own_file():
    with pytest.raises(AssertionError, match=r"unexpected: sub/main\.ddl"):
        assert_findings("int a = 1; // expect: literal-overflow", files={"sub/main.ddl": "uint8 b = 1000;"})


def test_a_bad_example_must_be_found():
    with pytest.raises(AssertionError, match="test/silent misses"):
        assert_examples(Silent)


def test_a_rule_that_fails_or_has_no_name():
    with pytest.raises(AssertionError, match="KeyError"):
        findings_of("int b = 1;", NoOne)
    with pytest.raises(AssertionError, match="needs a `name`"):
        findings_of("", Rule)


def test_fixes():
    assert fixed("int a = 1;", NoOne) == "int a = 1;"
    assert fixed("int a = 1;", NoOne, unsafe=True) == "int a = 2;"
