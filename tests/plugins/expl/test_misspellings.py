"""Each "did you mean" has an unsafe fix."""

import pytest

from ddllint.plugin.testing import findings_of, fixed

RIGHT = """type node { int value; } endtype
decl node head, tail; node other; int twice(int n); enddecl
int twice(int n) { begin return n + n; end }
int main() { decl int total; enddecl begin
  initialize(); head = alloc(); tail = head; other = tail; read(total);
  other.value = twice(total);
  write(total); write(total + 1);
  total = exposcall("Write", -2, total);
  return 0;
end }
"""
TYPOS = {
    "variable": ("write(total", "write(totl"),
    "keyword": ("return 0", "retrun 0"),
    "system-call": ('"Write"', '"write"'),
    "built-in": ("write(", "wirte("),
    "function": ("= twice", "= twise"),
    "definition": ("int twice(int n) {", "int twise(int n) {"),
    "field": (".value", ".valeu"),
    "type": ("decl node head, tail; node", "decl nod head, tail; nod"),
}
CONFIG = {"ddllint.toml": "[options.expl]\nos-compiler = false"}


@pytest.mark.parametrize("kind", TYPOS)
def test_a_typo_is_corrected_only_on_request(kind):
    wrong = RIGHT.replace(*TYPOS[kind])
    (finding,) = findings_of(wrong, name="a.expl", files=CONFIG)
    assert "did you mean" in finding.help
    assert fixed(wrong, name="a.expl", files=CONFIG) == wrong
    assert fixed(wrong, name="a.expl", files=CONFIG, unsafe=True) == RIGHT
