"""Hypothesis strategies for DDL source."""

import json
import re
from pathlib import Path

from hypothesis import strategies as st

_CASES = [
    json.loads(line)
    for line in (Path(__file__).parents[1] / "ddl/cases/generated.jsonl").read_bytes().splitlines()
]
_VALID = [
    case["files"]["main.ddl"]
    for case in _CASES
    if "values" in case and not {"int_bits", "ulen_bits"} & set(case)
]
_WORDS = "int uint8 text ip struct type null scope include const a b S T ?a 0 1 300 0FFh 0x1 each"
_MARKS = '{ } [ ] ( ) ; , # = & + - * / % -> . .. <main.ddl> <x> "s" \'s\' " /* */ // \n \r é'
_TOKENS = _WORDS.split(" ") + _MARKS.split(" ")

# Valid programs with one top-level definition on each line.
valid_programs = st.sampled_from(_VALID)
token_soup = st.lists(st.sampled_from(_TOKENS), max_size=40).map(" ".join)


@st.composite
def damaged_programs(draw):
    words = re.findall(r"\w+|\s+|.", draw(valid_programs))
    for _ in range(draw(st.integers(1, 3))):
        words[draw(st.integers(0, len(words) - 1))] = draw(st.sampled_from(["", *_TOKENS]))
    return "".join(words)
