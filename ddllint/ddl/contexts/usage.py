"""The names that a DDL file uses and defines, recognized by the shapes of its text alone.

Parsing every file to choose its prelude would cost as much as checking it. Scopes are
ignored, and a definition with a typo in it still counts where its shape is clear.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ddllint.base.source import Source
from ddllint.ddl.syntax.tokens import COMMENT, FILE_NAME, KEYWORDS, STRING

# They are compiled at their first use, which most short runs never reach.
_NOT_CODE = rf"(?s){COMMENT}|{STRING}|{FILE_NAME}|/\*.*"
_ALIAS = r"type(?<!\wtype)\s+\w+\s*=([^;=]*);"
_LAST_PART = r"\[[^\[\]]*\]|(\w++)(?!\s*#)"
# These read the text backwards, so that each starts with a mark and the search can skip to it.
_DECLARATION = r"\s*+(\w++)((?:\s*+(?:\*|\][^\[\]]*+\[))*+)\s*+(\w++|\}[^{}=;]*+\{)"
_WITH_VALUE = "=" + _DECLARATION
_WITH_LIST = r"\{" + _DECLARATION
_FIELD = ";" + _DECLARATION + r"(?=(?:\s*#\s*\w*)*+[\s.]*+(?:[;{}]|\Z))"
_CAST = r"\(\s*+(\w+)"


class Usage(NamedTuple):
    # The types that it names.
    types: Sequence[str] = ()
    # Those of them of which it makes a value, not a pointer.
    valued: Sequence[str] = ()
    # Its constants, and fields that have a default.
    constants: Sequence[str] = ()
    is_blank: bool = True


def usage(source: Source) -> Usage:
    """For `A a = {}; B *b = null;` the types are `A` and `B`, of which only `A` has a value."""
    code = re.sub(_NOT_CODE, " ", source.text)
    backwards = ";" + code[::-1]
    declared = re.findall(_WITH_VALUE, backwards) + re.findall(_WITH_LIST, backwards)
    values = [found for found in declared if found[2][::-1] not in ("type", "struct", "scope")]
    fields = re.findall(_FIELD, backwards)
    # Braces are a type only in a pointer, as in `{A,B} *p`.
    written = {type for _, suffix, type in values + fields if type[0] != "}" or "*" in suffix}
    written.update(re.findall(_CAST, backwards))
    valued = {type for _, suffix, type in values if "*" not in suffix}
    aliased = [type for type in re.findall(_ALIAS, code) if "struct" not in type]
    return Usage(
        types=_type_names([type[::-1] for type in written] + aliased),
        valued=_type_names([type[::-1] for type in valued]),
        constants=sorted({name[::-1] for name, _, _ in values}),
        is_blank=not code.strip(),
    )


def _type_names(written: list[str]) -> list[str]:
    names = set(re.findall(_LAST_PART, ",".join(written))) - KEYWORDS
    return sorted(filter(str.isidentifier, names))


def words(source: Source) -> set[str]:
    """Every word of the code but the names of fields after `.` and `->`."""
    return set(re.findall(r"[.>]\s*\w+|(\w+)", re.sub(_NOT_CODE, " ", source.text)))
