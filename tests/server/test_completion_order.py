"""The editor shows the names that suit the place first."""

import pytest

SCHEMA = """
int Alpha = 1; text About = ""; uint8 Byte = 2;
type Level = uint8; Level Warn = 1; Level Debug = 0;
scope More { Level Trace = 9; int Unrelated = 0; }
struct Db { text host; const Db Local = { "localhost" }; }; Db prod = { "db" }; Db *usual = &prod;
struct Cfg { Level log; Level[] levels; text title; Db db; Db *shared; int count; };
"""
CASES = {
    "alias": ("Cfg c = { .log = | };", ["Warn", "Debug", "More#Trace", "Byte", "Alpha"]),
    "half typed": ("Cfg c = { .log = D| };", ["Warn", "Debug"]),
    "positional": ("Cfg c = { |};", ["Warn", "Debug"]),
    "element": ("Cfg c = { .levels = { Warn, | } };", ["Warn", "Debug"]),
    "text": ("Cfg c = { .title = | };", ["About"]),
    "struct": ("Cfg c = { .db = | };", ["prod", "Db#Local"]),
    "pointer": ("Cfg c = { .shared = | };", ["usual"]),
    "address": ("Cfg c = { .shared = &| };", ["prod", "Db#Local"]),
    "not itself": ("Level mine = |;", ["Warn", "Debug", "More#Trace", "Byte"]),
}


@pytest.mark.asyncio
async def test_those_of_the_wanted_type_come_first(editor):
    editor.open("a.ddl", "")
    shown = {}
    for title, (place, first) in CASES.items():
        editor.retype("a.ddl", SCHEMA + place.replace("|", ""))
        shown[title] = (await editor.completions("a.ddl", place))[: len(first)]
    assert shown == {title: first for title, (_, first) in CASES.items()}
