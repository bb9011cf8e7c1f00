"""How a file's language is chosen, in every command."""

import json

from titles import cases

from ddllint.checking.run import workers

EXPL = "int main() { begin return 1 / 0; end }"
# It is ExpL only if something says so, and is valid as DDL.
EITHER = "int a = 1;"
FOUND = "1:expl/division-by-zero"
TABLE = '[languages]\nexpl = ["*.txt", "!notes.txt"]\n'
PLUGIN = """
from ddllint.plugin import BaseProgram, Language, LanguageRule, hookimpl

class Notes(Language):
    name, suffixes = "notes", (".notes",)
    def analyze(self, source): return BaseProgram(source)
    def recognizes(self, source): return source.text.split()[1] == "notes"

class Changed(LanguageRule):
    name, language, compares = "notes/changed", "notes", True
    def check(self, program):
        if program.earlier and program.earlier.source.text != program.source.text:
            yield self.finding(program.source.span(0, 0), "changed")

@hookimpl
def ddllint_languages(): return [Notes()]
@hookimpl
def ddllint_rules(): return [Changed]
"""


def is_expl(findings):
    return bool(findings) and all(":expl/" in finding for finding in findings)


def test_a_named_file_is_recognized_but_a_folder_goes_by_suffix(project):
    project.write({"a.txt": EXPL, "b": EXPL, "c.OEXPL": EXPL, "d.txt": EITHER, "e.ddl": EITHER})
    assert project.places("a.txt", "b", "d.txt") == [f"a.txt:{FOUND}", f"b:{FOUND}"]
    assert project.places() == [f"c.OEXPL:{FOUND}"]
    assert project.places("-", stdin=EXPL) == [f"<stdin>:{FOUND}"]


def test_the_flag_decides_for_named_files_whatever_is_cached(project):
    project.write({"a.txt": EITHER, "b.ddl": EITHER, "c.expl": EITHER})
    for name in "a.txt", "b.ddl":
        assert project.places(name) == []
        assert is_expl(project.places(name, "--language", "expl"))
        assert project.places(name) == []
    assert project.places("c.expl", "--language", "ddl") == []
    assert is_expl(project.places("-", "--language", "expl", stdin=EITHER))
    assert json.loads(project.run("eval", "c.expl", "--language", "ddl").stdout) == {"#a": 1}


def test_in_a_folder_the_flag_adds_the_files_that_are_plainly_in_its_language(project):
    project.write({"t/a.txt": EXPL, "t/b.ddl": EITHER, "t/Makefile": "all:", "other/c.txt": EXPL})
    assert project.places("t", "--language", "expl") == [f"t/a.txt:{FOUND}"]


@cases("ignored", {"nothing is ignored": "", "a folder is ignored": "t/"})
def test_the_summary_counts_the_files_that_the_flag_has_left_out(project, ignored):
    project.write(dict.fromkeys(["t/bad.txt", "t/named.txt", "t/old.txt", "other/c.txt"], "b = = 3"))
    project.write({"t/a.txt": EXPL, "t/ddllint.toml": 'exclude = ["old.txt"]', ".gitignore": ignored})
    said = project.run("check", "t", "t/named.txt", "--language", "expl").stderr
    assert "Left out 1 file whose text is not plainly expl: t/bad.txt. To check one" in said
    assert "Left out" not in project.run("check", "t").stderr
    assert "Left out" not in project.run("check", "t/a.txt", "--language", "expl").stderr


@cases("in_git", {"outside git": False, "in git": True})
def test_a_config_adds_files_to_a_folder(project, in_git):
    files = {"sub/ddllint.toml": TABLE, "sub/x/a.txt": EXPL, "sub/notes.txt": EXPL, "b.txt": EXPL}
    project.write({**files, ".gitignore": "old.txt", "sub/old.txt": EXPL})
    if in_git:
        project.commit()
    assert project.places() == [f"sub/x/a.txt:{FOUND}"]


def test_the_last_match_wins_over_an_extended_config_and_a_suffix(project):
    project.write({"base.toml": '[languages]\nexpl = ["*"]', "a.ddl": EITHER, "ddllint.toml": ""})
    assert project.places() == []
    project.write({"ddllint.toml": 'extend = "base.toml"\nexclude = ["base.toml"]'})
    assert is_expl(project.places())
    project.write({"ddllint.toml": 'extend = "base.toml"\nexclude = ["*.toml"]\nlanguages.ddl = ["*.ddl"]'})
    assert project.places() == []


def test_a_file_that_a_config_makes_ddl_can_be_a_schema(project):
    config = '[languages]\nddl = ["*.schema"]'
    project.write({"ddllint.toml": config, "a.schema": "struct S { int a; };", "b.ddl": "S s = { 1 };"})
    assert project.places("b.ddl") == []


@cases(
    ("config", "arguments", "words"),
    {
        "an unknown language in the flag": (
            "",
            ["--language", "ExpL"],
            "--language: unknown language `ExpL`; did you mean `expl`?",
        ),
        "an unknown language in the config": (
            'languages.exlp = ["*"]',
            [],
            "ddllint.toml: unknown language `exlp`",
        ),
        "key and value are swapped": ('[languages]\n"*.txt" = "expl"', [], "must be a list of strings"),
        "output over a source": (TABLE, ["--output-file", "a.txt"], "named like a source file"),
    },
)
def test_mistakes_are_named(project, config, arguments, words):
    result = project.write({"ddllint.toml": config}).run("check", *arguments)
    assert result.returncode == 2 and words in result.stderr


@cases(
    "config", {"an unknown key": f"typo = 1\n{TABLE}", "an unknown language": TABLE.replace("expl", "exlp")}
)
def test_the_files_of_a_broken_config_are_not_passed_over_in_silence(project, config):
    assert project.write({"sub/ddllint.toml": config, "sub/a.txt": EXPL}).run("check").returncode


def test_spawned_workers_choose_alike(project, monkeypatch):
    monkeypatch.setattr(workers, "_START_METHOD", "spawn")
    names = [f"{number}.txt" for number in range(4)]
    project.write(dict.fromkeys(names, "int main() { return 0; }"))
    found = project.places(*names, "--language", "expl", "--jobs", 2)
    assert is_expl(found) and len(found) == 4


def test_graph_why_and_fix(project):
    text = """class A { decl int run(); enddecl int run() { begin return 1; end } }
        B extends A { } C extends B { } endclass
        decl C c; enddecl int main() { begin initialize(); c = new(C)
        return c.run(); end }"""
    assert project.write({"a.txt": text}).run("check", "a.txt", "--fix").returncode == 0
    assert "A.run" in project.run("graph", "a.txt").stdout
    assert "main calls A.run" in project.run("why", "a.txt", "main", "C.run").stdout
    assert project.run("why", "a.txt", "C.walk").returncode == 2
    assert "has none" in project.run("eval", "a.txt").stderr


@cases(
    "arguments",
    {
        "a named file": ["a.txt"],
        "with --language": ["a.txt", "--language", "notes"],
        "by its suffix": ["b.memo"],
        "the folder": [],
    },
)
def test_an_earlier_revision_is_read_in_the_language_of_today(project, arguments):
    project.write({"notes.py": PLUGIN, "a.txt": "no more", "b.memo": "other words"}).commit()
    project.write(
        {"a.txt": "my notes", "b.memo": "some text", "ddllint.toml": 'languages.notes = ["*.memo"]'}
    )
    (found,) = project.places(*arguments, "--plugin", "notes.py", "--against", "HEAD")
    assert found.endswith("notes/changed")


def test_a_plugin_that_fails_to_recognize_is_reported(project):
    result = project.write({"notes.py": PLUGIN, "a.txt": ""}).run("check", "a.txt", "--plugin", "notes.py")
    assert result.returncode == 2 and "`recognizes` of plugin" in result.stderr
