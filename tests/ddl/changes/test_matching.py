"""A row that may have been matched with the wrong earlier one is reported, and never rewritten."""

import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddllint.plugin.testing import findings_of, fixed


def table(fields, rows):
    items = ", ".join(f"{{{row}}}" for row in rows.split())
    return f"struct S {{ {fields} }};\nS[] s = {{ {items} }};"


def after_a_swap(old_rows, new_rows):
    """The rows after the fix, and the paths of those that are reported without one."""
    old, new = table("int x; int y;", old_rows), table("int y; int x;", new_rows)
    left = [found.data_path for found in findings_of(new, earlier=old) if not found.fix]
    return " ".join(re.findall(r"\{(\d+,\d+)\}", fixed(new, earlier=old, unsafe=True))), left


@pytest.mark.parametrize(
    ("old", "new", "expected", "left"),
    [
        pytest.param("1,2 2,1 5,6", "9,8 1,2 2,1 5,6", "9,8 2,1 1,2 6,5", [], id="only an insertion"),
        pytest.param("1,2 2,1 5,6", "9,8 2,1 1,2 6,5", "9,8 2,1 1,2 6,5", [], id="all migrated by hand"),
        pytest.param("1,2 3,4 5,6", "5,6 1,2 3,4", "6,5 2,1 4,3", [], id="reordered"),
        pytest.param(
            "1,2 2,1 5,6",
            "9,8 2,1 1,2 5,6",
            "9,8 2,1 1,2 6,5",
            ["s[1]", "s[2]"],
            id="two rows were either migrated or exchanged",
        ),
        pytest.param(
            "1,2 3,4 5,6",
            "2,1 3,4 5,6 1,2",
            "2,1 4,3 6,5 1,2",
            ["s[3]"],
            id="a new row has the old text of a migrated one",
        ),
    ],
)
def test_rows_after_two_fields_are_swapped(old, new, expected, left):
    assert after_a_swap(old, new) == (expected, left)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_each_row_of_a_half_migrated_table_ends_right_or_is_reported(seed):
    random = Random(seed)
    points = random.sample([(x, y) for x in range(1, 5) for y in range(1, 5)], random.randint(3, 8))
    # Each row as it is written now, and as it should be.
    rows = [(random.choice([(x, y), (y, x)]), (y, x)) for x, y in points]
    for _ in range(random.randint(1, 2)):
        point = random.randint(5, 9), random.randint(5, 9)
        rows.insert(random.randint(0, len(rows)), (point, point))

    def spelt(points):
        return " ".join(f"{a},{b}" for a, b in points)

    result, left = after_a_swap(spelt(points), spelt(written for written, _ in rows))
    for at, (row, (written, right)) in enumerate(zip(result.split(), rows, strict=True)):
        assert row == spelt([written if f"s[{at}]" in left else right])
