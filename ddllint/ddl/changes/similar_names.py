"""Decides whether one field name is clearly a variant of another."""

from ddllint.base.suggest import edit_distance, words_in

_SHORTEST_ABBREVIATION = 3
# One other letter makes another word of a shorter one, as in `left` and `lift`.
_SHORTEST_MISSPELLING = 5


def are_similar(one: str, other: str) -> bool:
    """True for `file` and `fileName`, `entry` and `entries`, `desc` and `description`, `color` and `colour`.

    False for names that differ in a word or a number, like `min_x` and `min_y`, or `arg1` and `arg2`.
    """
    fewer, more = sorted(map(words_in, (one, other)), key=len)
    if "".join(fewer) == "".join(more):
        return bool(fewer)
    return bool(fewer) and all(any(_is_variant(word, longer) for longer in more) for word in fewer)


def may_abbreviate(one: str, other: str) -> bool:
    """True for `src` and `source`, or `w` and `width`. That is too weak a sign to pair two fields by."""
    short, long = sorted((one.lower(), other.lower()), key=len)
    letters = iter(long)
    return short[0] == long[0] and all(letter in letters for letter in short)


def _is_variant(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    if short == long or not short.isalpha():
        return short == long
    if long in (f"{short}s", f"{short[:-1]}ies" if short.endswith("y") else ""):
        return True
    if len(short) >= _SHORTEST_ABBREVIATION and long.startswith(short):
        return True
    is_same_letters = len(short) < len(long) or sorted(short) == sorted(long)  # Not `width` and `wides`.
    return len(short) >= _SHORTEST_MISSPELLING and is_same_letters and edit_distance(short, long) == 1
