from ddllint.plugin import Finding, Related, Report, Severity, Source
from ddllint.report.github import GitHub


def test_paths_are_from_the_git_root(project):
    project.write({".git/HEAD": "", "sub/a.ddl": "int a = 1;\nuint8 b = 1000;"})
    result = project.run("check", "--output-format", "github", cwd="sub")
    assert result.returncode == 1
    assert result.stdout.startswith(
        "::warning file=sub/a.ddl,line=2,endLine=2,col=11,endColumn=15,title=ddllint (literal-overflow)"
        "::sub/a.ddl:2:11: 1000 becomes 232"
    )


def test_a_clean_run_prints_nothing(project):
    result = project.write({"a.ddl": "int a = 1;"}).run("check", "--output-format", "github")
    assert (result.returncode, result.stdout) == (0, "")


def test_no_text_can_end_a_property_or_start_a_command():
    source = Source("/repository/a,b:%\n.ddl", b"one\ntwo")
    related = (Related(source.span(4, 5), "see"),)
    finding = Finding("r", Severity.NOTE, "5%0A\r\n::error::x", source.span(0, 7), None, "fix it", related)
    assert GitHub().render(Report([finding], [], ["it\nbroke"], "/repository")).split("\n") == [
        r"::error title=ddllint failed::it\x0abroke",
        "::notice file=a%2Cb%3A%25%0A.ddl,line=1,endLine=2,title=ddllint (r)::"
        r"a,b:%25\x0a.ddl:1:1: 5%250A\x0d\x0a::error::x%0Anote: see at a,b:%25\x0a.ddl:2:1%0Ahelp: fix it",
        "",
    ]
