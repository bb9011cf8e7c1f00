import pytest

from ddllint.plugin import Source
from ddllint.plugin.testing import assert_findings
from ddllint_expl import Expl
from ddllint_expl.facts import Problem

FRAME = """type node {{ int value; str name; node next; }} other {{ int value; }} endtype
decl
  int g, a[10]; str t, words[2]; node head; other o; // ddllint: ignore[expl/unused-variable]
  node make(int v, node rest);
enddecl
// ddllint: ignore[expl/unreachable-function]
node make(int v, node rest) {{ begin return NULL; end }}
int main() {{
  decl int i, j; str s; node p, q; enddecl // ddllint: ignore[expl/unused-variable]
  begin
    initialize();
    {}
    return 0;
  end
}}
// ddllint: ignore-file[unused-suppression]
"""


@pytest.fixture(scope="session")
def check():
    """Asserts that a program has just the findings of its `expect:` comments, for any compiler."""
    files = {"ddllint.toml": "[options.expl]\nos-compiler = false"}
    return lambda source: assert_findings(source, name="main.expl", files=files)


@pytest.fixture(scope="session")
def check_body(check):
    """The same for statements, in a `main` that has a variable of each kind."""
    return lambda statements: check(FRAME.format(statements))


@pytest.fixture(scope="session")
def problems():
    """The analysis alone, for tests with many inputs."""

    def analyze(text):
        source = Source("/main.expl", text if isinstance(text, bytes) else text.encode())
        return list(Expl().analyze(source).facts(Problem))

    return analyze


@pytest.fixture(scope="session")
def programs(repository):
    return {path.name: path.read_text() for path in sorted((repository / "examples/expl").glob("*.expl"))}
