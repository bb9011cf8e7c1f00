"""ExpL files through the real command."""

import json
import subprocess
import sys

from titles import cases

FAULTY = """decl int spare; enddecl
int main() {
  begin
    write(1 / 0);
    return 0;
  end
}
"""
BOTH = ["a.expl:1:expl/unused-variable", "a.expl:4:expl/division-by-zero"]


def test_the_examples_are_clean(project, programs):
    result = project.write(programs).run("check")
    assert (result.returncode, result.stdout) == (0, "")
    assert f"{len(programs)} files" in result.stderr


def test_beside_ddl(project):
    project.write({"a.expl": FAULTY, "b.ddl": "int a = b;"})
    assert project.places() == [*BOTH, "b.ddl:1:unresolved-name"]
    assert project.places("--select", "expl") == BOTH
    assert project.run("check").returncode == 1


@cases(
    ("line_end", "encoding"),
    {
        "CRLF and a BOM": ("\r\n", "utf-8-sig"),
        "CR": ("\r", "utf-8"),
        "UTF-16": ("\n", "utf-16"),
        "Latin-1": ("\n", "latin-1"),
    },
)
def test_line_ends_and_encodings(project, line_end, encoding):
    project.write({"a.expl": FAULTY.replace("\n", f" // é{line_end}").encode(encoding)})
    assert project.places() == BOTH


def test_standard_input(project):
    assert project.places("-", "--stdin-filename", "a.expl", stdin=FAULTY) == BOTH


def test_config(project):
    config = 'ignore = ["expl/division-by-zero"]\n[severity]\n"expl/unused-variable" = "note"\n'
    project.write({"a.expl": FAULTY, "ddllint.toml": config})
    assert [(f["rule"], f["severity"]) for f in project.findings()] == [("expl/unused-variable", "note")]
    assert project.run("check").returncode == 0


def test_suppressions(project):
    source = """/* ddllint: ignore-file[expl/unused-variable] */
    int main() {
      decl int spare; enddecl
      begin
        write(1 / 0); // ddllint: ignore[expl/division-by-zero]
        // ddllint: ignore[expl]
        if 1 < 2 then
          write(2 / 0);
        endif;
        write("// ddllint: ignore[expl]"); write(3 / 0);
        return 0;
      end
    }"""
    places = project.write({"a.expl": source}).places()
    assert places == ["a.expl:10:expl/division-by-zero"]


def test_an_unused_suppression(project):
    project.write({"a.expl": "int main() { begin return 0; end } // ddllint: ignore[expl/type-mismatch]"})
    assert project.places() == ["a.expl:1:unused-suppression"]


def test_a_baseline_survives_moved_lines(project):
    project.write({"a.expl": FAULTY}).run("check", "--baseline", "known.json", "--update-baseline")
    project.write({"a.expl": "\n" + FAULTY.replace("return 0", "return NULL")})
    assert project.places("--baseline", "known.json") == ["a.expl:6:expl/type-mismatch"]


def test_a_cached_run_is_the_same_and_loads_no_parser(project):
    first = project.write({"a.expl": FAULTY}).run("check")
    command = [sys.executable, "-v", "-m", "ddllint", "check"]
    second = subprocess.run(command, cwd=project.folder, capture_output=True, encoding="utf-8", check=False)
    assert second.stdout == first.stdout
    assert "ddllint_expl" in second.stderr
    assert "ddllint_expl.syntax.lexer" not in second.stderr
    assert project.write({"a.expl": FAULTY.replace("/ 0", "/ 1")}).places() == BOTH[:1]


def test_fix_inserts_semicolons(project, programs):
    text = programs["sort.expl"]
    project.write({"a.expl": text.replace("endif;", "endif").replace("low;", "low")})
    assert project.run("check", "--fix").returncode == 0
    assert project.read("a.expl") == text


def test_sarif(project):
    result = project.write({"a.expl": FAULTY}).run("check", "--output-format", "sarif")
    results = json.loads(result.stdout)["runs"][0]["results"]
    assert [(r["ruleId"], r["level"]) for r in results] == [
        ("expl/unused-variable", "warning"),
        ("expl/division-by-zero", "error"),
    ]


def test_graph(project):
    source = """type list { int size; list rest; } endtype
        decl list all, list(); enddecl
        list list() { begin return all.rest; end }
        int main() { begin all = list(); return lost(); end }"""
    graph = json.loads(
        project.write({"a.expl": source}).run("graph", "a.expl", "--output-format", "json").stdout
    )
    assert {node["id"]: node["kind"] for node in graph["nodes"]} == {
        "type:list": "type",
        "list.size": "field",
        "list.rest": "field",
        "all": "global",
        "list": "function",
        "main": "function",
        "?lost": "unresolved",
    }
    assert {(edge["source"], edge["kind"], edge["target"]) for edge in graph["edges"]} == {
        ("type:list", "contains", "list.size"),
        ("type:list", "contains", "list.rest"),
        ("list.rest", "has-type", "type:list"),
        ("all", "has-type", "type:list"),
        ("list", "has-type", "type:list"),
        ("list", "uses", "all"),
        ("list", "uses", "list.rest"),
        ("main", "uses", "all"),
        ("main", "calls", "list"),
        ("main", "calls", "?lost"),
    }


def test_why(project, programs):
    result = project.write(programs).run("why", "sort.expl", "main", "swap")
    assert result.returncode == 0
    assert "partition" in result.stdout
