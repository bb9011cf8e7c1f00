import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from programs import damaged_programs, token_soup, valid_programs
from sampling import scaled

import ddllint
from ddllint.plugin.testing import fixed


def analysed(data):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "main.ddl")
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return ddllint.analyze(path)


@settings(max_examples=scaled(60))
@given(st.binary(max_size=200) | token_soup | damaged_programs())
def test_any_bytes_give_findings_and_no_exception(data):
    analysis = analysed(data)
    constants = {name for name, kind in analysis.graph.nodes(data="kind") if kind == "constant"}
    errors = [finding for finding in analysis.findings if finding.severity == "error"]
    assert errors or constants == set(analysis.values), "a value failed in silence"
    assert all(finding.line >= 1 and finding.column >= 1 for finding in analysis.findings)


@given(valid_programs, st.randoms())
def test_the_order_of_definitions_changes_no_value(text, random):
    lines = text.splitlines()
    random.shuffle(lines)
    assert analysed("\n".join(lines)).values == analysed(text).values


TYPOS = [
    "struct ZS {{ int a; int b; }}; ZS zs = {{ .a = {0}, .b = 2, .a = 0{0} }};",
    "uint zu = 00{0}; text zt = 00{0};",
    "{{int, uint, int}} *zp = &zi; int zi = {0};",
    "int zk = {0}; // ddllint: ignore[literal-overflow]",
]


@settings(max_examples=scaled(10))
@given(valid_programs, st.lists(st.sampled_from(TYPOS), unique=True, min_size=1), st.integers(0, 9999))
def test_safe_fixes_keep_every_value_and_converge(text, typos, number):
    text += "\n".join(typo.format(number) for typo in typos)
    once = fixed(text)
    assert analysed(once).values == analysed(text).values
    assert fixed(once) == once
