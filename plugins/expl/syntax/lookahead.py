"""Lookahead for error recovery: decides from the following tokens what role a word has."""

from bisect import bisect_right
from functools import cached_property

from .landmarks import class_block_ends, class_heads, function_headers
from .lexer import EOF, NAME, Token

TYPE_START = frozenset({"int", "str", NAME})
CLOSERS = frozenset({"else", "endif", "endwhile", "end", "}"})
STATEMENT_WORDS = frozenset({"if", "while", "return", "break", "continue", "read", "write", "delete"})
SECTION_WORDS = frozenset({"type", "endtype", "decl", "enddecl", "begin"})
AFTER_TARGET = frozenset({"=", ".", "["})
BEFORE_OPERAND = frozenset(
    {"+", "-", "*", "/", "%", "<", ">", "<=", ">=", "==", "!=", "=", "(", "[", ",", ".", "return"}
)

_STARTERS = STATEMENT_WORDS | CLOSERS | SECTION_WORDS | {"int", "str", "free", "initialize", EOF}
_CLAUSE_ENDS = STATEMENT_WORDS | CLOSERS | SECTION_WORDS | {";", "then", "do", "{", EOF}
# The limit in tokens, which keeps parsing time linear.
_MAX_LOOKAHEAD = 200


class Lookahead:
    def __init__(self, tokens: list[Token], has_classes: bool) -> None:
        self.tokens = tokens
        self.headers = function_headers(tokens)
        self._class_ends = class_block_ends(tokens) if has_classes else []
        heads = class_heads(tokens) if has_classes else set()
        openers = {at - 1 for at in (*heads, *self._class_ends) if tokens[at - 1].kind == "class"}
        self.class_starts = heads | openers
        self.class_edges = self.class_starts | set(self._class_ends)
        self.boundaries = self.headers | self.class_edges | {len(tokens) - 1}

    def kind(self, at: int) -> str:
        return self.tokens[min(at, len(self.tokens) - 1)].kind

    def is_in_classes(self, at: int) -> bool:
        """Whether an `endclass` is still to come."""
        return (
            bool(self._class_ends)
            and at < self._class_ends[-1]
            and self.kind(at) != EOF
            and not (self.kind(at) == "endclass" and at in self.class_edges)
        )

    def starts_item(self, at: int) -> bool:
        """At what can start a statement, a declaration or a definition, or close a block."""
        kind = self.kind(at)
        return kind in _STARTERS or (kind == NAME and self.kind(at + 1) in AFTER_TARGET | {NAME, "(", "{"})

    def clause_end(self, at: int) -> str:
        """The kind of token that ends the clause starting here. `)` for a bracket that it did not open."""
        depth = 0
        for token in self.tokens[at : at + _MAX_LOOKAHEAD]:
            if token.kind in ("(", "["):
                depth += 1
            elif token.kind in (")", "]"):
                depth -= 1
            if depth < 0:
                return ")"
            if token.kind in _CLAUSE_ENDS:
                return token.kind
        return EOF

    @cached_property
    def _sections(self) -> list[int]:
        words = (at for at, token in enumerate(self.tokens) if token.kind in SECTION_WORDS | {EOF})
        return sorted({*words, *self.boundaries})

    def _section_after(self, at: int) -> int:
        sections = self._sections
        return sections[min(bisect_right(sections, at), len(sections) - 1)]

    def section_before(self, at: int) -> int:
        """Where the section starts that token `at` is in."""
        return self._sections[max(bisect_right(self._sections, at) - 1, 0)]

    def next_section(self, at: int) -> str:
        """The first word after token `at` that opens or closes a section, or starts a function or a class."""
        return self.kind(self._section_after(at))

    def is_in_declarations(self, at: int) -> bool:
        """Whether an `enddecl` is still to come, with a body or a function right after it."""
        end = self._section_after(at)
        return self.kind(end) == "enddecl" and (self.kind(end + 1) == "begin" or end + 1 in self.headers)

    def is_before_body(self, at: int) -> bool:
        """Whether the declarations here are locals, judging by the `begin` after them."""
        return self.kind(self._section_after(at) + 1) == "begin"

    def is_in_header(self, at: int) -> bool:
        """Whether `) {` and a function's body follow, with no `;` or other brace before them."""
        end = self._section_after(at)
        if self.kind(end) not in ("decl", "begin") or not at + 2 < end < at + _MAX_LOOKAHEAD:
            return False
        *header, close, brace = (token.kind for token in self.tokens[at:end])
        return (close, brace) == (")", "{") and not {";", "{", "}"} & set(header)

    def is_in_place(self, at: int) -> bool:
        """Whether a keyword or `;` in the middle of a line has its usual role, judging by its neighbours."""
        kind, before, after = self.kind(at), self.kind(at - 1), self.kind(at + 1)
        end = self.clause_end(at + 1)
        if kind in (";", "{", "}", "end"):
            return self.starts_item(at + 1) and end != ")"
        if kind in ("enddecl", "endtype"):
            return self.next_section(at) != kind and self.starts_item(at + 1) and end != ")"
        if end == ")" or before == ".":
            return False
        if kind in ("break", "continue", "endif", "endwhile"):
            return after == ";"
        if kind in ("if", "while"):
            return before not in BEFORE_OPERAND and end == ("then" if kind == "if" else "do")
        if kind in ("read", "write", "delete"):
            return before not in BEFORE_OPERAND and after == "(" and end == ";"
        if kind == "return":
            return before not in BEFORE_OPERAND and end == ";" and after not in AFTER_TARGET | {";"}
        if kind in ("decl", "type"):
            return self.next_section(at) == f"end{kind}" and before not in TYPE_START | {",", "("}
        return (self.starts_item(at + 1) and end not in ("then", "do")) or after in ("if", "while")

    def parameters_continue(self, at: int) -> bool:
        """Whether only parameters and their separators stand between token `at` and a `)`."""
        for token in self.tokens[at : at + _MAX_LOOKAHEAD]:
            if token.kind not in TYPE_START | {",", ";"}:
                return token.kind == ")" and self.kind(at) in TYPE_START
        return False

    def arguments(self, at: int) -> int:
        """How many arguments the `(` at this token holds."""
        depth = 0
        count = 0 if self.kind(at + 1) == ")" else 1
        for token in self.tokens[at : at + _MAX_LOOKAHEAD]:
            if token.kind == "(":
                depth += 1
            elif token.kind == ")":
                depth -= 1
            elif token.kind == "," and depth == 1:
                count += 1
            if depth == 0 or token.kind == ";":
                break
        return count
