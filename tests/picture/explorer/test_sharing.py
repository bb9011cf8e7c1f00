"""The page holds no more than was asked for.

The main test of a leak is that the page is the same, byte for byte, whatever the secret is.
"""

import json
import re

import pytest

SECRETS = """\
// {comment}
text password = '{text}'; int pin = {number}; int index = {index}; ulen count = {length};
struct Login {{ text user; text token = '{text}'; int[{length}] slots; }};
struct Row {{ text name; Row *next; }}; struct Late {{ text key = ?{text}; }};
Row[] rows = {{ {rows} }}; Row *picked = table + {index}; type Key = uint8[{length}];
uint8 wide = {number}; text unquoted = {text}; int /* {comment} */ [1] typed = {{ 1 }};
"""
ONE = {
    "comment": "hunter2",
    "text": "hunter2",
    "number": 4711,
    "index": 1,
    "length": 3,
    "rows": "{'hunter2', rows+0}, {'x', table+0}",
}
OTHER = {
    "comment": "a longer remark",
    "text": "correcthorse",
    "number": 90210,
    "index": 2,
    "length": 5,
    "rows": "{'horse', rows+1}, {'staple', table+2}, {'y', null}",
}
PUBLIC = """\
include <{include}>
Row[] table = {{ {{ 'zero' }}, {{ 'one', table+0 }}, {{ 'two' }} }};
struct Db {{ text secret = ?password; text host = 'example'; }};
struct Wider {{ text name; int extra = 5; }};
struct Pair {{ Row row = table[index]; Wider wider = table[index]; int plain = 6; }};
"""
USES = {
    "copy": "text copy = password; text again = copy;",
    "operand": "text url = 'db://' + password; int more = pin + 1; text digits = pin;",
    "binding": "Db db = {}; Db[2] padded = {}; Db copy = db; text host = copy.host;",
    "default": "Login login = { 'me' }; Login zeroed = null;",
    "unbound name": "Late late = {}; Late[2] padded = {};",
    "index": "Row row = table[index]; text name = table[index].name;"
    "Row based = table[index] { .next = null };",
    "conversion": "Wider wider = table[index]; Wider first = rows[0];Pair pair = {}; int plain = pair.plain;",
    "pointer": "Row *p = table + index; text n = picked->name;"
    "Row[] list = { { 'a', picked }, { 'b', rows+0 } };",
    "pointer below zero": "Row[] list = { { 'a', table - index } };",
    "pointer past the end": "Row[] list = { { 'a', table + pin } };",
    "length": "int[count] sized = { 1 }; Key key = {}; int first = sized[0]; int legacy[count] = {};",
    "length in a long type": "struct In { int a; } [count] inline = {}; struct H { Key k; }; H h = null;",
    "finding": "uint8 narrow = pin; int far = table[pin].name;",
    "failed value": "struct F { text a; int b; }; F f = { password, 1 / 0 };",
    "cycle": "int a = b + pin; int b = a;",
}
VIEWS = {
    "file": ["a.ddl"],
    "values": ["a.ddl", "--level", "value", "--show-preludes"],
    "folder": ["."],
    "part": ["a.ddl", "--focus", "table", "--depth", "2"],
}


def page_of(project, *arguments, **options):
    return project.run("graph", *arguments, "--output-format", "html", **options)


def data_of(result):
    return json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', result.stdout, re.DOTALL)[1])


def node_names(data, program=0):
    return {node[0] for graph in data["programs"][program]["graphs"] for node in graph["nodes"]}


def assert_same_for_any_secret(project, uses, arguments):
    project.write({".gitignore": "secrets.ddl", "a.ddl": PUBLIC.format(include="secrets.ddl") + uses})
    pages = []
    for secret in ONE, OTHER:
        project.write({"secrets.ddl": SECRETS.format(**secret)})
        pages.append(page_of(project, *arguments))
    assert json.dumps(data_of(pages[0]), indent=0) == json.dumps(data_of(pages[1]), indent=0)
    assert pages[0].stdout == pages[1].stdout
    assert "hunter2" not in pages[0].stdout and "example" in pages[0].stdout


@pytest.mark.parametrize("uses", USES.values(), ids=USES)
def test_the_page_does_not_depend_on_an_ignored_include(project, uses):
    assert_same_for_any_secret(project, uses, ["a.ddl"])


@pytest.mark.parametrize("arguments", VIEWS.values(), ids=VIEWS)
def test_no_view_depends_on_an_ignored_include(project, arguments):
    uses = "".join(f"scope S{index} {{ {text} }}\n" for index, text in enumerate(USES.values()))
    assert_same_for_any_secret(project, uses + "text shown = table[0].name + 'example';", arguments)


def test_names_edges_and_other_values_stay_and_the_command_says_what_is_left_out(project):
    text = (
        "include <s.ddl> struct Db { text host; text key; }; Db db = { 'example', password }; uint8 n = 300;"
    )
    project.write({"a.ddl": text, "s.ddl": "text password = 'hunter2';", ".gitignore": "s.ddl"}).commit()
    result = page_of(project, "a.ddl")
    assert result.stderr == (
        "the page leaves out the text and values of s.ddl (ignored by git), "
        "and what is made from them in 1 other constant; --embed-all keeps them\n"
    )
    program = data_of(result)["programs"][0]
    assert program["values"]["#db"] == {"host": "example", "key": {"$": "left out", "$omitted": True}}
    graph = program["graphs"][0]
    names = [node[0] for node in graph["nodes"]]
    ends = zip(graph["edges"][::3], graph["edges"][1::3], strict=True)
    assert (names.index("#db"), names.index("#password")) in ends
    assert "300" in program["findings"][0][2]
    everything = page_of(project, "a.ddl", "--embed-all")
    assert data_of(everything)["programs"][0]["values"]["#db"]["key"] == "hunter2" and not everything.stderr


DAMAGED = {
    "text without quotes": "text password = my own hunter2 = 1;",
    "quote inside a text": "text password = 'it's; int hunter2 = 1; scope hunter2x { int k = 1; }';",
    "field": "struct Login { text user = my own hunter2 = 1; }; text password = 'x';",
    "another format": "PASSWORD=hunter2\nlogin hunter2 = x;\ntext password = '';",
}


@pytest.mark.parametrize("text", DAMAGED.values(), ids=DAMAGED)
def test_a_syntax_error_does_not_turn_private_text_into_names(project, text):
    public = "include <s.ddl> include <t.ddl> text copy = password; Login login = {}; uint8 n = 300;"
    project.write({"a.ddl": public, "s.ddl": text, "t.ddl": "int unused = 1;", ".gitignore": "[st].ddl"})
    for arguments in ["a.ddl"], ["."], ["a.ddl", "--focus", "s.ddl", "--depth", "1"]:
        assert "hunter2" not in page_of(project, *arguments).stdout
    data = data_of(page_of(project, "a.ddl"))
    assert node_names(data) >= {"#password", "#unused"}
    assert {finding[1] for finding in data["programs"][0]["findings"]} >= {"syntax-error", "literal-overflow"}


def outside(project):
    project.write({"../s.ddl": "text password = 'hunter2';"})
    return "../s.ddl"


def behind_a_link(project):
    project.link("link.ddl", outside(project))
    return "link.ddl"


def behind_an_ignored_link(project):
    project.write({"conf/s.ddl": "text password = 'hunter2';", ".gitignore": "link.ddl"})
    project.link("link.ddl", "conf/s.ddl")
    return "link.ddl"


def behind_an_ignored_link_to_a_folder(project):
    project.write({"conf/s.ddl": "text password = 'hunter2';", ".gitignore": "/local"})
    project.link("local", "conf")
    return "local/s.ddl"


def in_an_ignored_folder(project):
    project.write({"local/s.ddl": "text password = 'hunter2';", ".git/info/exclude": "local/"})
    return "local/s.ddl"


def ignored_by_a_submodule(project):
    project.write({"sub/s.ddl": "text password = 'hunter2';", "sub/.gitignore": "s.ddl"}).commit(
        "sub"
    ).commit()
    return "sub/s.ddl"


def in_the_git_folder(project):
    project.write({".git/s.ddl": "text password = 'hunter2';"})
    return ".git/s.ddl"


@pytest.mark.parametrize(
    "place",
    [
        outside,
        behind_a_link,
        behind_an_ignored_link,
        behind_an_ignored_link_to_a_folder,
        in_an_ignored_folder,
        ignored_by_a_submodule,
        in_the_git_folder,
    ],
)
def test_each_kind_of_private_file_is_left_out(project, place):
    project.commit().write({"a.ddl": f"include <{place(project)}> text copy = password;"})
    for path in "a.ddl", ".":
        result = page_of(project, path)
        assert "hunter2" not in result.stdout and "#password" in result.stdout
        assert "s.ddl (" in result.stderr


def test_a_file_that_is_also_included_by_its_own_name_is_shown(project):
    link = behind_an_ignored_link(project.commit())
    project.write({"a.ddl": f"scope A {{ include <{link}> }} scope B {{ include <conf/s.ddl> }}"})
    assert "hunter2" in page_of(project, "a.ddl").stdout


def test_an_unbound_name_of_a_public_default_is_shown_even_if_its_user_is_private(project):
    files = {"a.ddl": "struct S { int n = ?Size; }; include <s.ddl>", "s.ddl": "S s = {};"}
    project.write({**files, ".gitignore": "s.ddl"})
    assert "unresolved:?Size" in node_names(data_of(page_of(project, "a.ddl")))


def test_an_ignored_file_is_shown_if_it_is_named_or_tracked(project):
    project.write({"t.ddl": "text t = 'tracked';"}).commit()
    files = {
        "out/a.ddl": "include <../t.ddl> include <s.ddl> text a = 'named';",
        "out/s.ddl": "int s = 4711;",
    }
    project.write({**files, ".gitignore": "t.ddl\nout/"})
    for path in "out/a.ddl", "out":
        values = data_of(page_of(project, path))["programs"][-1]["values"]
        assert values == {"#t": "tracked", "#a": "named", "#s": {"$": "left out", "$omitted": True}}


def test_a_plugin_cannot_quote_a_private_value_in_a_finding_elsewhere(project):
    plugin = """
from ddllint.plugin import Rule, hookimpl
class Quote(Rule):
    "Quotes."
    name = "quote"
    def check(self, program):
        yield self.finding(program.definitions["#a"].span, f"all: {program.values}")
@hookimpl
def ddllint_rules():
    return [Quote]
"""
    files = {"a.ddl": "include <s.ddl> int a = 1;", "s.ddl": "text s = 'hunter2';", ".gitignore": "s.ddl"}
    project.write({**files, "quoting.py": plugin})
    assert "all: {" in page_of(project, "a.ddl", "--plugin", "quoting.py", "--embed-all").stdout
    result = page_of(project, "a.ddl", "--plugin", "quoting.py")
    assert "hunter2" not in result.stdout and data_of(result)["programs"][0]["findings"][0][1] == "quote"


def test_focus_and_depth_keep_only_that_part_and_its_text(project):
    text = """// {0}
text far = '{0}';\r
int c = 1;\rint b = c + S#k; text beside = '{0}';
struct S {{ const text inner = '{0}'; const int k = 2; int x; }};
scope In {{ uint8 other = 300; /* {0} */
  int a = b; S s = {{ b }}; }}
int top = In#a;"""
    pages = [
        page_of(project.write({"a.ddl": text.format(word)}), "a.ddl", "--focus", "b", "--depth", "1")
        for word in ("hunter2", "1234567")
    ]
    assert pages[0].stdout == pages[1].stdout and "only what is within 1 edge of #b" in pages[0].stderr
    data = data_of(pages[0])
    assert node_names(data) == {"a.ddl", "#b", "#c", "#S", "#S#k", "#In", "#In#a", "#In#s"}
    assert data["programs"][0]["values"].keys() == {"#b", "#c", "#S#k", "#In#a", "#In#s"}
    assert data["programs"][0]["findings"] == []
    lines = [line.strip() for line in data["sources"][0]["text"].split("\n")]
    assert lines == [
        "",
        "",
        "int c = 1;",
        "int b = c + S#k;",
        "const int k = 2;",
        "",
        "int a = b; S s = { b };",
        "",
    ]
    assert (
        "hunter2" in page_of(project.write({"a.ddl": text.format("hunter2")}), "a.ddl", "--focus", "b").stdout
    )


def test_a_focus_inside_a_value_keeps_only_the_structs_near_it(project):
    text = """struct N { text name; N *next; };
        N[] list = { { 'first', list+1 }, { 'second', list+2 }, { 'hunter2', list+2 } };"""
    result = page_of(project.write({"a.ddl": text}), "a.ddl", "--focus", "list[0]", "--depth", "1")
    assert "hunter2" not in result.stdout
    assert [row.get("name") for row in data_of(result)["programs"][0]["values"]["#list"]] == [
        "first",
        "second",
        None,
    ]


def test_a_focus_in_a_folder_keeps_only_the_files_near_it(project):
    files = {"a.ddl": "include <b.ddl> int a = b;", "b.ddl": "include <c.ddl> int b = 1;"}
    project.write({**files, "c.ddl": "text c = 'hunter2';", "d.ddl": "text d = 'hunter2';"})
    result = page_of(project, ".", "--focus", "a.ddl", "--depth", "1")
    assert "hunter2" not in result.stdout
    assert node_names(data_of(result), 1) == {"a.ddl", "b.ddl", "#a", "#b"}


def test_a_language_without_values_keeps_the_lines_of_the_part(project):
    text = """decl int f(); int g(); enddecl
int f() {
  begin return 4711; end }
int g() {
  begin return 90210; end }
int main() { int x; begin x = f(); x = g(); return 0; end }"""
    result = page_of(project.write({"a.expl": text}), "a.expl", "--focus", "f", "--depth", "1")
    assert "return 4711" in result.stdout and "90210" not in result.stdout
