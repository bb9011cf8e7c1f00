"""Parses the `class` block."""

from ddllint.plugin import Fix

from .cursor import ParseError
from .functions import FunctionParser
from .lexer import NAME, Token
from .lookahead import TYPE_START
from .nodes import ClassDefinition, UnnamedDeclaration


class ClassParser(FunctionParser):
    def at_class_block(self) -> bool:
        """Whether a class block starts here, even if its `class` is missing or has a stray word before it."""
        if self.token.kind == "class" and not self.tree.classes:
            return self.ahead.is_in_classes(self.index) or self.at_boundary()
        return self.index in self.ahead.class_starts or self.index + 1 in self.ahead.class_starts

    def class_block(self) -> None:
        opener = self.token
        if not self.accept("class"):
            self.unbalanced("`class`")
            if not self.at_boundary():
                self.advance()
        while self.ahead.is_in_classes(self.index) or self.index in self.ahead.class_starts:
            first = self.index
            self._class()
            if self.index == first:
                self.advance()
        self.close("endclass", opener if opener.kind == "class" else None, group="class block")

    def _class(self) -> None:
        if self.token.kind == "class" and self.at_boundary():
            self.error("all classes stand in one `class … endclass` block", group="class block")
            return
        self.recovering = self.recovering and not self.at_boundary()
        head, definition = self.token, ClassDefinition()
        if not self._head(definition):
            return
        self.tree.classes.append(definition)
        self.owner = definition
        opener = self.token if self.token.kind == "{" else None
        self.expect_delimiter("{")
        definition.has_decl = self.token.kind == "decl"
        definition.members += self.optional_declarations()
        while not self._ends_class(head):
            first = self.index
            self._member(definition)
            if self.index == first:
                self.advance()
        if not self.accept("}"):
            self.unbalanced("`}`", opener)
        elif self.token.kind == ";" and not self.token.starts_line:
            fix = Fix.replace(self.source.span(self.token.start, self.token.end), "", safe=True)
            self.error("a class ends with `}`, and no `;` follows it", fix=fix, group="after a class")
            self.advance()
        self.note_item(head)
        self.owner = None

    def _head(self, definition: ClassDefinition) -> bool:
        """Read `name extends parent`. Returns False if it was only stray text, with no class after it."""
        first = self.index
        try:
            definition.name = self.defined_type("the name of a class or `endclass`")
            while self.accept("extends") or (definition.parents and self.accept(",")):
                definition.parents.append(self.expect(NAME, "the name of the parent class"))
            if self.token.kind not in ("{", "decl"):
                raise self.fail("`{`" if definition.parents else "`{` or `extends`")
        except ParseError:
            self.tree.maybe_declared |= self.skip(first, {"{", "decl"})
            definition.damaged = True
            if definition.name is None and not self.at_boundary():
                self.tree.unnamed.append(UnnamedDeclaration("type"))
            return not self._at_class_edge()
        return True

    def _member(self, definition: ClassDefinition) -> None:
        if self.token.kind == "decl" and not self.ahead.is_before_body(self.index):
            if not self.recovering:
                self.error("a class has one `decl` block, before its methods")
            definition.members += self.decl_block()
        elif not definition.has_decl and self._at_bare_member():
            definition.members += self.decl_block()
        elif self.at_function():
            self.function_definition()
        elif self.token.kind == "}":
            self.unbalanced("a method", help="by its indentation, this `}` closes nothing")
            self.advance()
        else:
            self.stray_text("a method or `}`")

    def _at_bare_member(self) -> bool:
        """At a declaration between the methods of a class that has no `decl` block."""
        is_declaration = self.token.kind in TYPE_START and self.peek().kind == NAME
        return is_declaration and self.ahead.clause_end(self.index) == ";" and not self.at_boundary()

    def _at_class_edge(self) -> bool:
        return self.at_boundary() and self.index not in self.ahead.headers

    def _ends_class(self, head: Token) -> bool:
        continues = self.ahead.is_in_classes(self.index)
        if self.token.kind != "}":
            return self._at_class_edge() or (self.token.kind == "decl" and not continues)
        following = self.peek()
        if following.kind == "}":
            # One of the two braces is extra. The one that lines up with the class closes it.
            return self.token.indent == head.indent or following.indent != head.indent
        return not (continues and self.index + 1 in self.ahead.headers)
