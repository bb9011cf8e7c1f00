"""Recognises the syntax of other languages, and says how to write the same in DDL."""

import re
from typing import Final

from ddllint.ddl.syntax.tokens import END, Tokens
from ddllint.ddl.syntax.tree import Problem

# Keywords of other languages that only need replacing with DDL's.
SYNONYMS: Final = {"namespace": "scope", "class": "struct", "using": "type", "import": "include"}

_NO_MODIFIER: Final = "remove it; a definition is a type, a name and a value: `int a = 1;`"
_INTEGERS: Final = "an integer type is one word: `int`, `uint`, `ulen`, or `sint8` to `uint64`"
# Help messages, by the first word of a definition.
_KEYWORDS: Final = {
    "namespace": "write `scope A { … }`, and `A#x` for a name in it",
    "class": "write `struct S { … };`",
    "using": "an alias is `type Name = T;`, and a name in another scope is `A#x`",
    "import": "write `include <file.ddl>`",
    "typedef": "write `type Name = T;`",
    "enum": "write an alias and constants: `type E = int; E A = 0; E B = 1;`",
    "union": "a pointer can lead to one of several types: `{A,B} *p`",
    "template": "write a struct for each type",
    **dict.fromkeys(["static", "extern", "constexpr", "inline", "volatile"], _NO_MODIFIER),
    **dict.fromkeys(["unsigned", "signed", "long", "short"], _INTEGERS),
    **dict.fromkeys(["public", "private", "protected"], "remove it; every field can be read"),
    "#define": "write a constant: `int N = 10;`",
    **dict.fromkeys(
        ["#pragma", "#if", "#ifdef", "#ifndef", "#else", "#endif"],
        "remove it; there is no preprocessor, so include each file once",
    ),
}
# A foreign first word causes its error within this many tokens of the start of the definition.
_HEAD: Final = 3

# How many tokens before an error, and from it on, the phrases see.
_BEFORE: Final = 6
_AFTER: Final = 4
# Matched against the tokens around an error, with spaces between them and `§` before the one at fault.
_PHRASES: Final = [
    (r"\bstruct \w+ § ;", "DDL has no forward declarations", "remove it; definitions may come in any order"),
    (r"\bstruct \w+ § : \w", "DDL has no inheritance", "make the base a field: `struct B { A base; };`"),
    (r"(?<![0-9]) § : : [^\W\d]", "DDL has no `::`", "a name in a scope is written `A#x`"),
    (r"[{,] \w+ § : (?!:)", "a field is not named with `:`", "write `.field = value`"),
    (
        r"[{,] \w+ (?:\. \w+ )+§ (?:=|: (?!:))",
        "an entry names one field, not a path",
        "write a list in the list: `.a = { .b = 1 }`",
    ),
    (
        r"[{,] \. \w+ § \[ \w+ \] =",
        "an entry names a whole field, not an element",
        "give the whole array: `.a = { 1, 2 }`",
    ),
    (
        r"[\"'] § [\"']",
        "two strings stand side by side",
        "join them with `+`, or in a list separate them with `,`",
    ),
    (r"\( § (?:[su]?int\d*|ulen) \)", "a cast is written like a call", "write `uint8(x)`, not `(uint8)x`"),
]

_SQL: Final = re.compile(
    r"^[ \t]*(?:(?:create|alter|drop)\s+(?:[\w=]+\s+){0,4}?"
    r"(?:table|view|index|schema|database|sequence|trigger|function|procedure|type|extension|user|role)\b"
    r"|(?:delete\s+from|truncate\s+table|update\s+\S+\s+set|pragma)\b"
    r"|insert\s+into\b|select\b[^;]{1,400}?\bfrom\b|grant\b[^;]{1,400}?\bto\b|comment\s+on\b)",
    re.IGNORECASE | re.MULTILINE,
)


def explain(tokens: Tokens, problem: Problem) -> bool:
    """If the parser stopped at syntax of another language, reword the problem to say so and return True."""
    words, head, at = tokens.words, problem.head, problem.token
    last = head + 1 if words[head] == "#" else head
    word = "".join(words[head : last + 1])
    if word in _KEYWORDS and at <= head + _HEAD:
        problem.start, problem.end = tokens.start(head), tokens.end(last)
        problem.message, problem.help = f"DDL has no `{word}`", _KEYWORDS[word]
        return True
    around = " ".join([END, *words[max(0, at - _BEFORE) : at], "§", *words[at : at + _AFTER]])
    for pattern, message, help in _PHRASES:
        if re.search(pattern, around):
            problem.message, problem.help = message, help
            return True
    return False


def recognise_sql(text: str) -> Problem | None:
    """The problem to report at the first SQL statement, if there is one."""
    match = _SQL.search(text.replace("\r", "\n"))
    if match is None:
        return None
    help = 'ddllint reads the C-like data language; leave SQL out with `exclude = ["…"]` in ddllint.toml'
    return Problem(match.end() - len(match[0].lstrip()), match.end(), "this file is SQL, not DDL", help)
