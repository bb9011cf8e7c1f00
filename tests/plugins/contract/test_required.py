"""`must[required]`: the field is written, or copied from one that was."""

import pytest

from ddllint.plugin.testing import assert_findings, findings_of

SCHEMA = """
struct Auth {
  text key;  // ddllint: must[required]
  int tries;
};
struct Loose { text key = "default"; int tries; };
struct Keyless { int tries; };
struct Site { Auth auth; };
struct Preset { Auth auth = { "preset" }; };
Auth good = { "k" };
"""
GIVEN = {
    "by position": 'Auth a = { "k" };',
    "by name": 'Auth a = { .key = "k" };',
    "as empty": 'Auth a = { .key = "" }; Auth b = { .key = null };',
    "by a copy": "Auth a = good; Site s = { a }; Site t = s;",
    "by a base": "Auth a = good { .tries = 2 };",
    "over null": 'Auth a = null { .key = "k" };',
    "through a pointer": "Auth *p = &good; Auth a = *p;",
    "by a conversion": 'Loose l = { "k" }; Auth a = l;',
    "by a constant": 'text Secret = "k"; Auth a = { .key = Secret };',
    "by a field that is": 'Loose l = { "k" }; text K = l.key; Auth a = { K }; Auth b = { a.key };',
    "by an element": 'text[2] keys = { "k" }; Auth a = { keys[0] };',
    "by a computation": 'Loose l = {}; Auth a = { l.key + "!" };',
    "by a `?` name": 'text K = "k"; struct Late { Auth auth = { ?K }; }; Late l = {};',
    "by the default of an outer field": "Preset p = {};",
}
NOT_GIVEN = {
    "left out": ("Auth a = { .tries = 1 };", "a.key"),
    "null": ("Auth a = null;", "a.key"),
    "null as a base": ("Auth a = null { .tries = 1 };", "a.key"),
    "outer field left out": ("Site s = {};", "s.auth.key"),
    "padding": ("Auth[2] a = { good };", "a[1].key"),
    "converted from a default": ("Loose l = {}; Auth a = l;", "a.key"),
    "converted from a struct without it": ("Keyless l = {}; Auth a = l;", "a.key"),
    "copies are no second mistake": ("Auth a = {}; Auth b = a; Site s = { b { .tries = 1 } };", "a.key"),
}


@pytest.mark.parametrize("name", GIVEN)
def test_a_field_that_is_given(name):
    assert findings_of(SCHEMA + GIVEN[name]) == []


@pytest.mark.parametrize("name", NOT_GIVEN)
def test_a_field_that_is_not_given(name):
    data, path = NOT_GIVEN[name]
    (finding,) = findings_of(SCHEMA + data)
    assert (finding.rule, finding.message) == ("contract/violated", f"`{path}` is required, but is not given")


COPIES_OF_NOTHING = {
    "a default": "Loose l = {}; Auth a = { .key = l.key };",
    "an empty field": "struct E { text key; }; E l = {}; Auth a = { l.key };",
    "a null struct": "Loose l = null; Auth a = { l.key };",
    "padding": 'text[2] keys = { "k" }; Auth a = { keys[1] };',
    "through a constant": "Loose l = {}; text K = l.key; Auth a = { K };",
    "through a pointer": "Loose l = {}; Loose *p = &l; Auth a = { p->key };",
    "converted": "Keyless l = {}; Auth a = { l.tries };",
}


@pytest.mark.parametrize("data", COPIES_OF_NOTHING.values(), ids=COPIES_OF_NOTHING)
def test_an_item_that_copies_what_is_not_given(data):
    (finding,) = findings_of(SCHEMA + data)
    assert finding.message.startswith("`a.key` is required, but is copied from `")


def test_an_item_that_copies_a_violation_is_no_second_mistake():
    (finding,) = findings_of(SCHEMA + "Auth a = {}; Auth b = { a.key };")
    assert finding.message.startswith("`a.key`")


def test_its_own_default_does_not_give_it():
    assert_findings("""
        type Port = int;  // ddllint: must[required]
        int Usual = 80;
        struct S { Port a = 1; Port b = ?Usual; int[] c; /* ddllint: must[required] */ };
        S all = { 1, 2, {} };
        S no_a = { .b = 2, .c = {} };  // expect: contract/violated "`no_a.a`"
        S no_b = { .a = 1, .c = {} };  // expect: contract/violated "`no_b.b`"
        S no_c = { 1, 2 };             // expect: contract/violated "`no_c.c`"
    """)


def test_a_copy_of_what_has_failed_is_not_reported():
    assert_findings(SCHEMA + "Auth a = nope; Auth b = a { .tries = 1 };  // expect: unresolved-name")
