"""Parses `type` and `decl` blocks."""

from ddllint.plugin import closest

from .cursor import AFTER_TARGET, SECTION_WORDS, STATEMENT_WORDS, TYPE_START, Abandon
from .lexer import NAME, NUMBER, Token
from .nodes import Declaration, TypeDefinition
from .parse_expressions import ExpressionParser

_BLOCK_ENDS = SECTION_WORDS | {"}"}


class DeclarationParser(ExpressionParser):
    def lose(self, words: set[str]) -> None:
        (self.function or self.tree).lost.update(words)

    def type_block(self) -> None:
        opener = self._open("type")
        while self.token.kind not in ("endtype", "decl", "end") and not self.at_boundary():
            if self.token.kind in ("int", "str") and not self.adrift:
                break
            first = self.index
            try:
                self._type_definition()
            except Abandon:
                self.tree.lost |= self.skip(first, ("}", "endtype", "decl"))
                self.accept("}")
        self._close("endtype", opener)

    def _type_definition(self) -> None:
        name = self.expect(NAME, "the name of a type or `endtype`")
        opener = self.expect("{")
        definition = TypeDefinition(name, [])
        self.tree.types.append(definition)
        while self.token.kind not in ("}", "endtype", "decl") and not self.at_boundary():
            if self.token.kind == NAME and self.peek().kind == "{":
                break
            definition.fields += self.declaration(functions=False)
        if not self.accept("}"):
            self.unbalanced("`}`", opener)
        self.note_item(name)

    def decl_block(self) -> list[Declaration]:
        opener, found = self._open("decl"), []
        while not self._leaves_declarations():
            found += self.declaration(functions=self.function is None)
        self._close("enddecl", opener)
        return found

    def _leaves_declarations(self) -> bool:
        kind, following = self.token.kind, self.peek().kind
        if self.at_boundary() or kind in ("enddecl", "begin"):
            return True
        if self.function is None and kind != "end":
            return kind == "{" and following in ("decl", "begin")
        if kind == "end":
            return following in ("}", "decl", "begin")
        return kind in STATEMENT_WORDS or (kind == NAME and following == "=")

    def _open(self, word: str) -> Token | None:
        if self.token.kind == word:
            return self.advance()
        self.unbalanced(f"`{word}`")
        if self.token.kind == NAME and closest(self.token.text, [word]):
            self.advance()
        return None

    def _close(self, word: str, opener: Token | None) -> None:
        if not self.accept(word):
            self.unbalanced(f"`{word}`", opener)
            if self.token.kind == "end" and self.peek().kind != "}":
                self.advance()
                self.accept(word.removeprefix("end"))
        if opener:
            self.note_item(opener)

    def declaration(self, functions: bool) -> list[Declaration]:
        """`type a, b[10], f(…);`. After an error its words are remembered, and nothing is declared."""
        first, head = self.index, self.token
        try:
            type_name = self.type_name()
            found = [self._declarator(type_name, functions)]
            while self.accept(","):
                found.append(self._declarator(type_name, functions))
            self.semicolon()
        except Abandon:
            found = []
            if self.index == first and head.kind != ";":
                self.advance()
            self.lose(self.skip(first, _BLOCK_ENDS | {";"}))
            self.accept(";")
        self.note_item(head)
        return found

    def type_name(self) -> Token:
        if self.token.kind not in TYPE_START:
            raise self.fail("a type")
        return self.advance()

    def _declarator(self, type_name: Token, functions: bool) -> Declaration:
        is_main = functions and self.token.kind == "main" and self.peek().kind == "("
        name = self.advance() if is_main else self.name()
        if self.token.kind == "(":
            if not functions:
                self.error("a function can be declared only in the global `decl` block", name)
                self.tree.lost.add(name.text)
                raise Abandon
            return Declaration(type_name, name, parameters=self.parameters())
        declaration = Declaration(type_name, name, self._sizes(required=True))
        if self.token.kind in AFTER_TARGET:
            raise self.fail("`;`", "a declaration cannot give a value" if self.token.kind == "=" else None)
        return declaration

    def parameters(self) -> list[Declaration]:
        self.expect("(")
        found: list[Declaration] = []
        while self.token.kind != ")":
            if found:
                self.expect(",", "`,` or `)`")
            found.append(Declaration(self.type_name(), self.name(), self._sizes(required=False)))
        self.advance()
        return found

    def _sizes(self, required: bool) -> list[Token | None]:
        sizes: list[Token | None] = []
        while self.accept("["):
            is_given = required or self.token.kind != "]"
            sizes.append(self.expect(NUMBER, "a number for the array's size") if is_given else None)
            self.expect("]")
        return sizes
