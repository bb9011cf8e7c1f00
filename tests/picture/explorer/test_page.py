"""The HTML page, in headless Chromium."""

import pytest
from browsing import assert_chosen, card, expect, find, group, names


@pytest.mark.slow
def test_a_rule_among_thousands_leads_to_the_target_of_its_source_file(visit, corpus):
    page = visit("Target/WIN32utf8/prep.vm.ddl", project=corpus)
    find(page, "rdcpp111")
    assert_chosen(page, "#rdcpp111")
    assert names(group(page, "needs", "points-to", "dst")) == ["#dcpp111"]
    group(page, "needs", "points-to", "src").get_by_text("EDID.cpp").click()
    assert_chosen(page, "#cpp111")
    expect(page.locator("#panel .value")).to_contain_text("../../Applied/CCore/src/video/EDID.cpp")


@pytest.mark.slow
def test_a_transition_leads_from_one_state_of_the_parser_table_to_another(visit, corpus):
    page = visit("tools/CondLangLR1/DDL/DDL.ddl", project=corpus)
    card(page.locator("#view"), "#lang").click()
    page.get_by_text("Step into its value").click()
    states = group(page, "needs", "contains", "states")
    states.get_by_text("594 × State").click()
    states.get_by_label("Filter").fill("[573]")
    card(states, "#lang.states[573]").click()
    assert_chosen(page, "#lang.states[573]")
    card(page, "#lang.states[573].transitions[0]").click()
    assert_chosen(page, "#lang.states[573].transitions[0]")
    group(page, "needs", "points-to", "state").locator("a").click()
    assert_chosen(page, "#lang.states[156]")
    assert "#lang.states[573].transitions[0]" in names(group(page, "users", "points-to", "state"))


def test_the_focus_view_groups_by_kind_and_field_beside_the_details(visit):
    page = visit("menu.ddl", at="#node=Night%23plain")
    assert names(group(page, "users", "points-to", "style")) == ["#open"]
    assert names(group(page, "users", "reads")) == ["#Night#Big#size"]
    assert names(group(page, "needs", "binds", "color")) == ["#Night#Ink"]
    expect(page.locator("#panel .type")).to_have_text("Style")
    expect(page.locator("#panel .value")).to_contain_text(".color = 2")
    expect(page.locator("#panel mark")).to_have_text("Style plain = {};")
    page.get_by_label("points to").uncheck()
    assert names(page.locator("#users")) == ["#Night#Big#size"]


def test_links_and_the_back_button(visit):
    page = visit("menu.ddl", "--focus", "open")
    assert_chosen(page, "#open")
    page.locator("#panel .value").get_by_text("&quit").click()
    assert_chosen(page, "#quit")
    page.reload()
    assert_chosen(page, "#quit")
    page.go_back()
    assert_chosen(page, "#open")
    page.goto(page.url.replace("=open", "=gone"))
    expect(page.locator("#view")).to_contain_text("There is no node gone")


def test_a_large_group_is_a_bundle_that_is_still_open_on_the_way_back(visit, menu):
    menu.write({"a.ddl": "int hub = 1;" + "".join(f"uint c{i} = hub;" for i in range(250))})
    page = visit("a.ddl", "--focus", "hub")
    users = page.locator("#users")
    assert names(users) == []
    users.get_by_text("250 × uint").click()
    card(users, "#c42").click()
    assert_chosen(page, "#c42")
    page.go_back()
    expect(card(users, "#c42")).to_be_focused()
    for _ in range(2):
        users.get_by_text("Show more").click()
    assert names(users) == [f"#c{i}" for i in range(250)]


def test_search_reaches_fields_parts_and_captions(visit, menu):
    text = "struct N { text name; N *next; }; N[] list = { { 'first', list+1 }, { 'second one', list+0 } };"
    page = visit("a.ddl", project=menu.write({"a.ddl": text}))
    found = {"N.next": "#N.next", "SECOND": "#list[1]", "#list[0]": "#list[0]", "list[1].name": "#list[1]"}
    for text, name in found.items():
        find(page, text)
        assert_chosen(page, name)
    page.fill("#search", "nowhere")
    expect(page.get_by_role("status")).to_have_text("Nothing found")


def test_findings_and_cycles_are_ways_in(visit):
    page = visit("broken.ddl", at="#view=findings")
    card(page.locator("#view"), "#port").click()
    expect(page.locator("#panel .finding")).to_contain_text("warning[literal-overflow]")
    page.get_by_role("link", name="Cycles").click()
    chains = page.locator(".chain")
    expect(chains).to_have_count(2)
    assert [names(chain) for chain in chains.all()] == [["#a", "#b", "#a"], ["#Node", "#Node.next", "#Node"]]


def test_bindings_are_a_way_in_and_a_path_is_found_either_way(visit):
    page = visit("menu.ddl")
    page.get_by_role("link", name="? bindings").click()
    rows = page.locator(".binding")
    expect(rows).to_have_count(2)
    assert names(rows.first) == ["#Day#plain", "#Day#Ink"]
    card(rows, "#Day#Ink").click()
    assert_chosen(page, "#Day#Ink")
    find(page, "open", "#path-to")
    expect(page.locator("#view h2")).to_have_text("Day#Ink does not need open, but open needs Day#Ink")
    assert names(page.locator(".chain")) == ["#open", "#quit", "#Day#plain", "#Day#Ink"]


def test_a_pointer_out_of_bounds_dangles(visit, menu):
    menu.write({"a.ddl": "struct N { N *next; uint64 big = -1; }; N[] n = { { n+0 }, { n+5 } };"})
    page = visit("a.ddl", at="#view=findings")
    card(page.locator("#view .row").filter(has_text="out-of-bounds"), "#n[1]").click()
    expect(page.locator("#needs .group.wrong")).to_contain_text("n[5]out of bounds")
    expect(page.locator("#panel .value")).to_contain_text(".big = 18446744073709551615")


def test_a_folder_leads_into_the_definitions_of_its_files(visit, menu):
    menu.write({"f.expl": "int main() { begin return 0; end }"})
    page = visit(".")
    card(page.locator("#view"), "menu.ddl").click()
    page.get_by_text("Step into its definitions").click()
    card(group(page, "needs", "contains"), "#open").click()
    assert names(group(page, "needs", "points-to", "next")) == ["#quit"]
    page.get_by_role("link", name="Files").click()
    assert_chosen(page, "menu.ddl")
    find(page, "port")
    expect(page.locator("#panel .finding")).to_contain_text("literal-overflow")
    find(page, "main")
    assert_chosen(page, "main")


def test_a_file_lists_what_it_defines_in_the_scope_of_another(visit, menu):
    menu.write({"a.ddl": "scope S { int x = 1; include <part.ddl> }", "part.ddl": "int y = x;"})
    assert names(visit("a.ddl", "--focus", "part.ddl").locator("#needs")) == ["#S#y"]


def test_the_keyboard_alone_gets_everywhere(visit):
    page = visit("menu.ddl")
    page.keyboard.press("/")
    page.keyboard.type("plain")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert_chosen(page, "#Night#plain")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowUp")
    expect(card(page.locator("#users"), "#open")).to_be_focused()
    page.keyboard.press("Enter")
    assert_chosen(page, "#open")
    page.keyboard.press("Backspace")
    assert_chosen(page, "#Night#plain")
    page.keyboard.press("Escape")
    expect(page.locator("#view h2")).to_have_text(["All nodes"])


def test_the_colours_follow_the_scheme(visit):
    page = visit("menu.ddl")
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).not_to_have_css("background-color", "rgb(255, 255, 255)")


def test_nodes_and_bundles_of_the_picture_lead_into_the_focus_view(visit, menu):
    menu.write({"a.ddl": "int hub = 1;" + "".join(f"uint c{i} = hub;" for i in range(250))})
    page = visit("a.ddl", picture=True)
    page.get_by_label("#hub").click()
    assert_chosen(page, "#hub")
    page.go_back()
    page.get_by_label("250 × uint").click()
    expect(card(page.locator(".members"), "#c0")).to_be_visible()
    assert names(page.locator("#needs")) == ["#hub"]


def test_the_picture_pans_zooms_and_hides_edges(visit):
    page = visit("menu.ddl", picture=True)
    box = page.get_by_label("#open").bounding_box
    before = box()
    x, y = before["x"] + 10, before["y"] + 10
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y + 40)
    page.mouse.up()
    page.mouse.move(0, 0)
    assert (box()["x"] - before["x"], box()["y"] - before["y"]) == pytest.approx((60, 40), abs=2)
    page.dispatch_event("#canvas", "wheel", {"deltaY": -400, "clientX": 300, "clientY": 300})
    assert box()["width"] > before["width"] * 2
    page.click("#fit")
    assert box() == pytest.approx(before, abs=2)
    page.get_by_label("points to").uncheck()
    assert page.locator(".edge.hidden").count() == 4


def test_text_stays_text(visit, awkward):
    page = visit("a&b; Я.ddl")
    assert page.title() == "a&b; Я.ddl"
    for name, text in (("t", awkward), ("u", "{{script}}"), ("raw", "\\xcf\\xf0")):
        find(page, name)
        assert_chosen(page, f"#{name}")
        expect(page.locator("#panel .value")).to_have_text(f'"{text}"')
        expect(page.locator("#panel mark")).to_have_text(f"text {name} = '{text}';")
    assert page.locator("script").count() == 2


def test_places_are_right_after_wide_characters_and_any_line_end(visit, menu):
    menu.write({"a.ddl": "text a = '😀😀';\r\ntext b = '😀';\rtext c = '😀'; int __proto__ = 7;"})
    page = visit("a.ddl", "--focus", "__proto__")
    expect(page.locator("#panel")).to_contain_text("constant at a.ddl:3:19")
    expect(page.locator("#panel mark")).to_have_text("int __proto__ = 7;")


def test_an_empty_file_has_a_page(visit, menu):
    page = visit("a.expl", project=menu.write({"a.expl": ""}))
    expect(page.locator("#view h2")).to_have_text(["All nodes"])


@pytest.mark.slow
def test_a_large_page_is_compressed_and_loses_nothing(visit, menu, awkward, tmp_path):
    padding = b"// A line of commentary.\n" * 220_000
    menu.write({"a.ddl": f"text t = '{awkward}';".encode() + b"text raw = '\xcf\xf0';\n" + padding})
    page = visit("a.ddl", "--focus", "t")
    assert (tmp_path / "g.html").stat().st_size < 1_000_000
    expect(page.locator("#panel .value")).to_have_text(f'"{awkward}"')
    find(page, "raw")
    expect(page.locator("#panel mark")).to_have_text("text raw = '\\xcf\\xf0';")


def test_data_with_no_text_is_known_and_found_by_what_it_points_to(visit, menu):
    text = """struct File { text name; }; struct Rule { File *src; };
        File a = { 'PrintFile.cpp' }; File b = { 'Printf.cpp' }; Rule ra = { &a }; Rule rb = { &b };"""
    page = visit("a.ddl", project=menu.write({"a.ddl": text}))
    page.fill("#search", "printf")
    assert names(page.locator("#finder")) == ["#b", "#a", "#ra", "#rb"]
    page.press("#search", "Enter")
    users = group(page, "users", "points-to", "src")
    expect(card(users, "#rb")).to_contain_text('src → "Printf.cpp"')
    expect(users.locator("h3")).to_have_text("points to it · via src")
    page.fill("#search", "a(*\\")
    expect(page.get_by_role("status")).to_have_text("Nothing found")
