"""What the page says of values, users and cycles, and how it keeps the reader's place."""

import pytest
from browsing import assert_chosen, card, expect, find, names

pytestmark = pytest.mark.slow

SHARED = {
    "size.ddl": "int width = 1; int height = 2; int area = width * height; int spare = 3;",
    "a.ddl": "include <size.ddl> int a = width;",
    "b.ddl": "scope In { include <size.ddl> } int b = In#height;",
}
COPIES = """
struct Point { int x; int y; }; struct Frame { Point inner = ?Inner; int width = 12; };
scope Page { Point Inner = { 20, 10 }; Frame[3] list = { {} }; }
Frame copy = Page#list[2]; int sum = copy.width + Page#Inner.y; Frame *link = &copy;
"""


def chain(page):
    return page.locator("#panel section > .origin > .links > .link > p")


def test_a_part_shows_its_value_and_the_chain_behind_it(visit, menu):
    page = visit("a.ddl", project=menu.write({"a.ddl": COPIES}), at="#node=copy")
    page.locator("#panel .value").get_by_role("link", name=".x").click()
    expect(page.locator("#panel h2")).to_have_text("copy.inner.x")
    expect(page.locator("#panel .value")).to_have_text("20")
    expect(chain(page)).to_have_text(
        [
            "copied from Page#list[2].inner.x = 20",
            "the default of Frame.inner, ?Inner",
            "bound to Page#Inner.x = 20",
            "written as 20",
        ]
    )
    expect(page.locator("#panel .link").last).to_contain_text("a.ddl:3:30")
    find(page, "sum")
    page.locator("#panel .parts summary").first.press("Enter")
    expect(page.locator("#panel .parts")).to_contain_text("the default of Frame.width, 12")


def test_a_zeroed_part_is_not_called_written(visit, menu):
    menu.write({"a.ddl": f"struct P {{ int x; }}; P zero = null; P[] table = {{ {'null,' * 2500} null }};"})
    page = visit("a.ddl", at="#node=zero.x")
    expect(chain(page)).to_have_text(["zeroed by null"])
    find(page, "table[7].x")
    expect(page.locator("#panel .origin")).to_have_text("given by its definition")


def test_a_definition_has_its_users_in_all_roots_of_a_folder(visit, project):
    page = visit(".", project=project.write(SHARED), at="#in=a.ddl&node=height")
    assert names(page.locator("#users")) == ["#area", "#In#area", "#b"]
    expect(card(page.locator("#users"), "#b")).to_contain_text("in b.ddl")
    find(page, "spare")
    expect(page.locator("#users")).to_contain_text("No user in the programs on this page.")


def test_a_file_has_the_users_that_lie_outside_the_folder(visit, project):
    project.write({"lib/x.ddl": "int x = 1;", "a.ddl": "include <lib/x.ddl>"})
    assert names(visit("lib", at="#node=x.ddl").locator("#users")) == ["a.ddl"]


def test_hidden_users_are_counted_and_the_filter_is_in_the_link(visit):
    page = visit("menu.ddl", at="#node=open")
    page.get_by_label("points to").uncheck()
    assert page.url.endswith("#node=open&hide=points-to")
    page.reload()
    expect(page.locator("#users .groups")).to_have_text("1 hidden by the filter of edges.")
    find(page, "Day#plain", "#path-to")
    expect(page.locator("#view h2")).to_have_text("No path between open and Day#plain is shown")
    expect(page.get_by_label("points to")).not_to_be_checked()


def test_a_scope_is_needed_by_the_users_of_its_contents(visit):
    assert names(visit("menu.ddl", at="#node=Day").locator("#users")) == ["#quit"]


def test_the_graph_of_values_has_the_users_among_types(visit, menu):
    menu.write({"a.ddl": "int n = 1; struct S { S *next; int v = n; }; S[] list = { { list+0, 2 } };"})
    page = visit("a.ddl", "--level", "value", "--focus", "n")
    assert names(page.locator("#users")) == ["#S.v"]


def test_a_folder_has_the_cycles_of_its_programs_and_the_line_of_a_missing_include(visit, project):
    files = {"c.ddl": "int a = b; int b = a;", "d.ddl": "include <c.ddl>", "e.ddl": "include <c.ddl>"}
    project.write({**files, "m.ddl": "// include <gone.ddl>\nint x = 1;\ninclude <gone.ddl>\n"})
    page = visit("--isolated", ".", project=project, at="#view=cycles")
    assert ["#a", "#b", "#a"] in [names(chain) for chain in page.locator(".chain").all()]
    find(page, "<gone.ddl>")
    expect(page.locator("#panel")).to_contain_text("unresolved at m.ddl:3:9")
    expect(page.locator("#panel mark")).to_have_text("<gone.ddl>")


def test_search_finds_any_text_in_any_value_and_shows_it(visit, menu):
    text = f"""struct Span {{ text word; }}; struct Book {{ text name; Span[][] lines; ip host; int year; }};
        Book main = {{ 'A', {{ {{ {{'the'}}, {{'Fractal'}}, {{'set'}} }} }}, 10.0.0.7, 1980 }};
        text long = '{"word " * 900}needle';"""
    page = visit("a.ddl", project=menu.write({"a.ddl": text}))
    hits = {
        "fractal": "main.lines[0][1].word",
        "fractal set": "main",
        "10.0.0": "main.host",
        "needle": "long",
    }
    for query, title in (hits | {"1980": "main.year"}).items():
        page.fill("#search", query)
        expect(page.locator("#finder .card b")).to_have_text([title])
        expect(page.locator("#finder mark")).to_have_text(query, ignore_case=True)
    find(page, "fractal")
    expect(page.locator("#panel .value")).to_have_text('"Fractal"')


def test_search_follows_a_path_or_says_that_there_is_no_such_part(visit, menu):
    page = visit("a.ddl", project=menu.write({"a.ddl": COPIES + "text file = 'copy.obj';"}))
    answers = {
        "copy.dep": "copy has no part .dep.",
        "list[9999]": "Page#list has no part [9999]: its length is 3.",
    }
    for query, answer in answers.items():
        page.fill("#search", query)
        expect(page.get_by_role("status")).to_have_text(answer)
    hits = {"copy.obj": ["file"], "link->inner.y": ["copy.inner.y"], "?Inner": ["Page#Inner", "Frame.inner"]}
    for query, titles in hits.items():
        page.fill("#search", query)
        expect(page.locator("#finder .card b")).to_have_text(titles)


def test_a_link_takes_names_as_the_command_line_does(visit):
    page = visit("menu.ddl", at="#node=Big#size")
    assert_chosen(page, "#Night#Big#size")
    page.goto(page.url.replace("Big#size", "plain"))
    expect(page.locator("#view h2")).to_have_text("plain could be")
    assert names(page.locator("#view")) == ["#Day#plain", "#Night#plain"]
    page.goto(page.url.replace("plain", "open.style->color"))
    expect(page.locator("#panel h2")).to_have_text("Night#plain.color")


def test_the_way_back_leads_to_the_same_place_in_a_long_list(visit, menu):
    menu.write({"a.ddl": "int hub = 1;" + "".join(f"uint c{i} = hub;" for i in range(250))})
    page = visit("a.ddl", "--focus", "hub")
    page.get_by_text("250 × uint").click()
    page.get_by_text("Show more").click()
    taken = card(page.locator("#users"), "#c170")
    taken.scroll_into_view_if_needed()
    before = taken.bounding_box()
    taken.click()
    assert_chosen(page, "#c170")
    page.go_back()
    expect(taken).to_be_focused()
    assert taken.bounding_box() == pytest.approx(before, abs=1)


def test_a_double_click_is_one_step(visit, menu):
    menu.write({"a.ddl": "int a = b; int b = c; int c = 1;"})
    page = visit("a.ddl", "--focus", "a")
    card(page.locator("#needs"), "#b").dblclick(delay=30)
    assert_chosen(page, "#b")
    page.go_back()
    assert_chosen(page, "#a")


def test_a_narrow_window_has_one_column(visit):
    page = visit("menu.ddl", "--focus", "Night#plain")
    page.set_viewport_size({"width": 400, "height": 700})
    boxes = [page.locator(area).bounding_box() for area in (".middle", "#panel", "#users", "#needs")]
    assert [box["width"] for box in boxes] == [400] * 4
    assert page.evaluate("document.documentElement.scrollWidth") == 400


def test_a_large_picture_starts_readable_and_tells_warnings_from_errors(visit, project):
    files = {f"f{i}/f.ddl": f"include <../f{i + 1}/f.ddl>" for i in range(20)}
    project.write({**files, "f20/f.ddl": "uint8 w = 300;", "e.ddl": "int e = x;"})
    page = visit(".", project=project, picture=True)
    assert page.locator("#canvas text", has_text="f20").bounding_box()["height"] >= 11
    page.get_by_role("link", name="All nodes").click()
    expect(card(page.locator("#view"), "e.ddl")).to_have_class("card wrong")
    expect(card(page.locator("#view"), "f20/f.ddl")).to_have_class("card warned")


def test_a_page_says_what_it_leaves_out(visit, project):
    text = "include <key.ddl>\nint a = b + key;\nint b = c;\nint c = a;\nint d = b;\nint twice = key * 2;"
    project.write({"a.ddl": text, "key.ddl": "int key = 7;", ".gitignore": "key.ddl"})
    page = visit("a.ddl", "--focus", "twice", project=project)
    expect(page.get_by_role("note")).to_contain_text("files that git ignores")
    expect(page.locator("#panel .value")).to_have_text("left out")
    card(page.locator("#needs"), "#key").click()
    expect(page.locator("#panel")).to_contain_text("Its text is left out")
    page = visit("a.ddl", "--focus", "d", "--depth", "1", project=project, at="#node=b")
    expect(page.locator("#users")).to_contain_text("1 left out of this page")
    expect(page.locator("#needs .groups")).to_have_text("1 left out of this page.")
    expect(page.locator("#panel .excerpt").last.locator('[data-line="3"]')).to_have_text("int b = c;")
    page.get_by_role("link", name="Cycles", exact=True).click()
    expect(page.locator("#view")).to_contain_text("lacks any cycle that leaves it")
    page.fill("#search", "twice")
    expect(page.get_by_role("status")).to_contain_text("Nothing found on this page")
