"""The offsets of tokens."""

import pytest

from ddllint.ddl.syntax.tokens import Tokens


@pytest.mark.parametrize("count", [0, 1, 39, 40, 41, 500])
def test_an_offset_is_the_same_whether_or_not_the_others_are_known(count):
    text = "int /* c */ a = 'x y' ;\r\n" * count
    ends = Tokens(text).ends()
    for index in {0, 1, 198, 199, 200, 201, len(ends) - 1} & set(range(len(ends))):
        tokens = Tokens(text)
        assert tokens.end(index) == ends[index]
        assert text[tokens.start(index) : ends[index]] == tokens.words[index]
