"""Suggestions among very many names."""

import random
from difflib import SequenceMatcher
from itertools import product

import pytest
from titles import cases

from ddllint.base.suggest import Suggester, closest, is_misspelling

WORDS = [
    "back",
    "border",
    "color",
    "font",
    "frame",
    "height",
    "left",
    "line",
    "link",
    "margin",
    "page",
    "scope",
    "size",
    "text",
    "title",
    "width",
]
NAMES = [f"{one}{other.title()}" for one, other in product(WORDS, WORDS)] + WORDS


def test_the_index_finds_what_a_search_of_all_names_does():
    rng, suggester = random.Random(1), Suggester(NAMES)
    for name in rng.sample(NAMES, 60):
        at = rng.randrange(len(name) - 1)
        head, (one, other), tail = name[:at], name[at : at + 2], name[at + 2 :]
        for typo in (head + other + one + tail, head + other + tail, f"{head}q{other}{tail}", name.upper()):
            assert suggester.closest(typo) == closest(typo, NAMES), typo


@cases(
    ("definitions", "use"),
    {
        "global constants": (("", "int item{0}_size = {0};", ""), "int use{0} = item{0}_sizes;"),
        "used in scopes": (("", "int item{0}_size = {0};", ""), "scope In{0} {{ int use = item{0}_sizes; }}"),
        "defined in a scope": (
            ("scope A {", "int item{0}_size = {0};", "}"),
            "int use{0} = A#item{0}_sizes;",
        ),
        "types": (("", "type Item{0}_size = int;", ""), "Item{0}_sizes use{0} = 1;"),
        "fields": (("struct S {", "int item{0}_size;", "}; S s = {};"), "int use{0} = s.item{0}_sizes;"),
    },
)
def test_the_work_to_fix_renamed_names_grows_with_their_number(project, monkeypatch, definitions, use):
    compared, compare = [], SequenceMatcher.set_seq1
    monkeypatch.setattr(SequenceMatcher, "set_seq1", lambda *pair: compared.append(0) or compare(*pair))
    count, (start, definition, end) = 150, definitions
    lines = [start, *map(definition.format, range(count)), end, *map(use.format, range(count))]
    project.write({"a.ddl": "\n".join(lines)})
    assert project.run("check", "--fix", "--unsafe-fixes").returncode == 0
    assert project.read("a.ddl") == "\n".join(lines).replace("_sizes", "_size")
    assert len(compared) < 40 * count


@cases(
    ("old", "new"),
    {
        "a suffix": ("value_{}", "value_{}_new"),
        "a longer stem": ("o{}", "ob{}"),
        "a prefix": ("Item{}", "MyItem{}"),
    },
)
def test_numbered_names_are_not_mixed_up(old, new):
    suggester = Suggester(form.format(number) for form in (new, "use{}") for number in range(3000))
    for number in range(100, 3000, 37):
        assert suggester.closest(old.format(number)) == new.format(number)


@pytest.mark.parametrize(
    "names",
    [
        "Limt Limit",
        "Lmt Limit",
        "Lmiit Limit",
        "limit Limit",
        "Ikn Ink",
        "Tragte Target",
        "efaultIner DefaultInner",
    ],
)
def test_a_typo_or_two_is_a_misspelling(names):
    assert is_misspelling(*names.split())


@pytest.mark.parametrize(
    "names",
    [
        "Limit Limit",
        "step1 step2",
        "step step2",
        "x y",
        "PadX PadY",
        "dep1 rmdep1",
        "Title Table",
        "MinSize MaxSize",
        "DefaultOuter DefaultInner",
    ],
)
def test_another_name_is_no_misspelling(names):
    assert not is_misspelling(*names.split())
