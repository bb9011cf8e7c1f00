"""Parses the definitions of functions and methods."""

from .cursor import ParseError
from .lexer import NAME, Token, describe
from .lookahead import SECTION_WORDS, STATEMENT_WORDS, TYPE_START
from .nodes import Declaration, Function, Node, UnnamedDeclaration
from .statements import StatementParser


class FunctionParser(StatementParser):
    def at_function(self) -> bool:
        """Whether a function definition starts here, even one with a syntax error in its header."""
        if self.token.kind in ("{", "begin") or self.index in self.ahead.headers:
            return True
        return self._at_signature() or self.ahead.is_in_header(self.index)

    def _at_signature(self) -> bool:
        """At what may be the damaged header of a function."""
        kinds = [self.peek(ahead).kind for ahead in range(3)]
        return kinds[0] in TYPE_START and kinds[1] in (NAME, "main") and kinds[2] not in (",", ";", "[", "=")

    def stray_text(self, expected: str) -> None:
        first = self.index
        self.unbalanced(expected)
        self.advance()
        words = self.skip(first, {"type", "decl", "begin", "{"})
        self.tree.maybe_declared |= words
        if self.token.kind in ("{", "begin"):
            self.function_definition(words)

    def function_definition(self, header_words: set[str] | None = None) -> None:
        head = self.token
        function = self.function = Function()
        (self.owner.methods if self.owner else self.tree.functions).append(function)
        if header_words is None:
            self.recovering = self.recovering and not self.at_boundary()
            self._header(function)
        else:
            function.maybe_declared |= header_words
            function.broken = True
        opener = self.token if self.token.kind == "{" else None
        self.expect_delimiter("{")
        function.locals += self.optional_declarations()
        function.opener = self.token
        self.expect_delimiter("begin")
        self.statements(function, function.body, frozenset())
        function.closer = self.token
        self.expect_delimiter("end")
        if self._at_class_brace(head):
            self.unbalanced("the method's `}`", opener, "by its indentation, this `}` closes the class")
        elif self.token.kind != "}":
            self.unbalanced("`}`", opener)
            self.skip(self.index, {"}", "int", "str", *SECTION_WORDS})
        self.note_item(head)
        function.broken |= self.recovering
        if not self._at_class_brace(head) and self.accept("}") and self.at_boundary():
            self.recovering = False
        function.extent = Node(head.start, max(head.end, self.previous.end))
        self.function = None

    def bare_block(self) -> None:
        """Read the statements of a file with no `main` as its body. What they declare is global."""
        head = self.token
        has_begin = self.accept("begin")
        if self.token.kind == "decl":
            self.tree.globals += self.decl_block()
        name, result = (Token(word, word, head.start, head.end) for word in ("main", "int"))
        function = self.function = Function(name, Declaration(result, name, parameters=[]), is_bare=True)
        self.tree.functions.append(function)
        self.statements(function, function.body, frozenset())
        if self.accept("end"):
            self.accept(";")
        elif has_begin:
            self.unbalanced("`end`", head)
        if has_begin:
            self.note_item(head)
        function.broken |= self.recovering
        function.extent = Node(head.start, max(head.end, self.previous.end))
        self.function = None

    def _at_class_brace(self, method: Token) -> bool:
        """At a `}` that ends the class and is indented less than the method, which thus lacks its own."""
        is_last = self.token.kind == "}" and self.index + 1 in self.ahead.class_edges
        return bool(self.owner) and is_last and self.token.indent < method.indent

    def _header(self, function: Function) -> None:
        first = self.index
        try:
            if self.peek().kind == "(" and self.token.kind in (NAME, "main"):
                function.name = self.token
                self.error(f"expected a return type before {describe(function.name)}")
                self.advance()
                raise ParseError
            type_name = self.type_name()
            is_pointer = self.stars()
            is_main = self.token.kind == "main" and not self.owner
            name = function.name = self.advance() if is_main else self.name()
            parameters = self.parameters(UnnamedDeclaration("parameter", function))
            if self.ahead.is_in_header(self.index - 1) or self.token.kind == ")":
                raise self.fail("`{`")  # The parameters continue after their `)`.
            function.header = Declaration(type_name, name, [], parameters, is_pointer)
        except ParseError:
            function.maybe_declared |= self.skip(first, {"{", "decl", "begin"})
            self.tree.maybe_declared |= function.maybe_declared

    def expect_delimiter(self, word: str) -> None:
        """Consume a delimiter of a function or a class, skipping one stray token before it if need be."""
        if not self.accept(word):
            self.unbalanced(f"`{word}`")
            if self.peek().kind == word and self.token.kind not in STATEMENT_WORDS | {"}"}:
                self.advance()
                self.advance()

    def optional_declarations(self) -> list[Declaration]:
        if self.token.kind not in ("decl", "begin") and self.peek().kind == "decl":
            self.unbalanced("`decl` or `begin`")
            self.advance()
        is_open = self.ahead.is_in_declarations(self.index) and not self.at_boundary()
        kind, following = self.token.kind, self.peek().kind
        is_declaration = (
            kind in TYPE_START and following in TYPE_START and self.peek(2).kind not in ("=", ".")
        )
        if kind in ("decl", "enddecl") or is_open or (is_declaration and not self.at_boundary()):
            return self.decl_block()
        return []
