import pytest

from ddllint.ddl.changes.similar_names import are_similar


@pytest.mark.parametrize(
    "names",
    [
        "file fileName",
        "file_name FileName",
        "entry entries",
        "id ids",
        "desc description",
        "color colour",
        "lenght length",
    ],
)
def test_similar(names):
    assert are_similar(*names.split()) and are_similar(*reversed(names.split()))


@pytest.mark.parametrize(
    "names", ["min max", "min_x min_y", "arg1 arg2", "w width", "left lift", "f1 f12", "_ a"]
)
def test_not_similar(names):
    assert not are_similar(*names.split())
