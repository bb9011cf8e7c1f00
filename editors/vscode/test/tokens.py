"""Prints, as JSON, real files of a language line by line, with a letter for the token of each character."""

import json
import re
import sys
from itertools import pairwise
from pathlib import Path

from ddllint.base.source import Source
from ddllint.ddl.syntax.tokens import BASE_TYPES, KEYWORDS, Tokens
from ddllint.lint.registry import Registry
from ddllint.lint.rule import examples
from ddllint_expl.syntax import lexer

CHECKOUT = Path(__file__).resolve().parents[3]
REGISTRY = Registry(())
CLASS_WORDS = ("class", "endclass", "extends", "new", "delete", "self")
EDGES = {
    "ddl": [
        'text a = "\\"//" + \'\\\' + "/*"; /* " */ int integer = 0FFh->a/**/.b; // 😀\rint scope_ = ?int8;',
        'include /* <a> */ <b//c.ddl> text t = "not closed\nint i = 1; /* not closed\nint j = 2;',
    ],
    "expl": [
        'decl int new, self, class; string s; enddecl int main() { begin class = new + 1; s = "\\"; end }',
        "class A extends B { decl integer string; enddecl int f() { self.string = new(A); } } endclass",
    ],
}


def texts(language):
    """The examples, those of the rules, the conformance cases, and the corpus where it is at hand."""
    for folder in (CHECKOUT / "examples", CHECKOUT.parent / "shared/corpus"):
        for path in sorted(folder.rglob(f"*.{language}")):
            yield str(path), path.read_bytes().decode(errors="replace")
    for rule in REGISTRY.rules.values():
        good = [example for example in examples(rule) if example.language == language and not example.is_bad]
        yield from ((f"{rule.name} {number}", example.text) for number, example in enumerate(good))
    for path in sorted(CHECKOUT.glob("tests/ddl/cases/*.jsonl")) if language == "ddl" else ():
        cases = map(json.loads, path.read_bytes().splitlines())
        yield from ((case["name"], case["files"]["main.ddl"]) for case in cases if "values" in case)
    yield from ((f"edge {number}", text) for number, text in enumerate(EDGES[language]))


def ddl_tokens(text):
    tokens = Tokens(text)
    for index, word in enumerate(tokens.words):
        if word in KEYWORDS:
            yield tokens.start(index), word, "t" if word in BASE_TYPES else "k"
        elif word:
            yield tokens.start(index), word, "s" if word[0] == "<" else by_shape(word)


def expl_tokens(text):
    """Some words are names to the lexer, and more than that where they stand."""
    tokens = lexer.tokenize(text)
    has_classes = any(token.text == "endclass" for token in tokens)
    reserved = {"null", *(CLASS_WORDS if has_classes else ())}
    for token, following in pairwise(tokens):
        if token.kind in ("int", "str") or (
            token.text in ("integer", "string") and following.kind == lexer.NAME
        ):
            yield token.start, token.text, "t"
        else:
            is_keyword = token.kind.isalpha() or token.text in reserved
            yield token.start, token.text, "k" if is_keyword else by_shape(token.text)


def by_shape(word):
    shapes = {"c": r"/\*", "s": "[\"']", "0": r"\d", "n": r"\??\w", "o": r"[-+*/%&=<>!]"}
    return next((letter for letter, shape in shapes.items() if re.match(shape, word)), ".")


def lettered(language, text):
    letters = list(text)
    comments = REGISTRY.languages[language].comments(Source("", text.encode()))
    tokens = ddl_tokens(text) if language == "ddl" else expl_tokens(text)
    for start, word, letter in [*tokens, *((comment.start, comment.text, "c") for comment in comments)]:
        letters[start : start + len(word)] = re.sub(r"\S", letter, word)
    return list(zip(*(re.split(r"\r\n?|\n", whole) for whole in (text, "".join(letters))), strict=True))


if __name__ == "__main__":
    print(json.dumps({name: lettered(sys.argv[1], text) for name, text in texts(sys.argv[1])}))
