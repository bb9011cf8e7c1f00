"""Parses `type` and `decl` blocks."""

from ddllint.plugin import closest

from .cursor import ParseError
from .lexer import KEYWORDS, NAME, NUMBER, Token, quoted
from .lookahead import AFTER_TARGET, SECTION_WORDS, STATEMENT_WORDS, TYPE_START
from .names import NameParser
from .nodes import Declaration, TypeDefinition, UnnamedDeclaration

_BLOCK_ENDS = SECTION_WORDS | {"}"}


class DeclarationParser(NameParser):
    def note_maybe_declared(self, words: set[str]) -> None:
        (self.function or self.tree).maybe_declared.update(words)

    def type_block(self) -> None:
        opener = self._open("type")
        while not self._leaves_types("end"):
            if self.token.kind in ("int", "str") and self.peek().kind != "{" and not self.recovering:
                break
            first = self.index
            try:
                self._type_definition()
            except ParseError:
                if self.index == first and self.token.kind != "}":
                    self.advance()
                self.tree.maybe_declared |= self.skip(first, ("}", "endtype", "decl"))
                self.accept("}")
        self.close("endtype", opener)

    def _leaves_types(self, *words: str) -> bool:
        is_closer = self.token.kind in ("endtype", "decl", *words)
        return self.at_boundary() or (is_closer and self.ahead.next_section(self.index) != "endtype")

    def _type_definition(self) -> None:
        if self.token.kind == "{" or (self.token.kind != NAME and self.peek().kind == "{"):
            self.tree.unnamed.append(UnnamedDeclaration("type"))
            if self.token.kind in KEYWORDS:
                self.error(f"`{self.token.text}` is a keyword, and cannot be the name of a type")
                raise ParseError
        name = self.defined_type("the name of a type or `endtype`")
        opener = self.expect("{")
        definition = TypeDefinition(name, [])
        self.tree.types.append(definition)
        while self.token.kind != "}" and not self._leaves_types():
            if self.token.kind == NAME and self.peek().kind == "{":
                break
            definition.fields += self.declaration(UnnamedDeclaration("field", name.text))
        if not self.accept("}"):
            self.unbalanced("`}`", opener)
        self.note_item(name)

    def defined_type(self, expected: str) -> Token:
        """The name at the head of a type or a class."""
        if self.token.text == "self" and self.tree.has_classes:
            self.error("`self` is a keyword in a program with classes, and cannot be the name of a type")
            self.tree.unnamed.append(UnnamedDeclaration("type"))
        name = self.expect(NAME, expected)
        self.type_names.add(name.text)
        return name

    def decl_block(self) -> list[Declaration]:
        opener, found = self._open("decl"), []
        # A field may be used through any descendant, so it has no single scope.
        if self.owner and not self.function:
            unnamed = UnnamedDeclaration("field")
        else:
            unnamed = UnnamedDeclaration("variable", self.function)
        while not self._leaves_declarations():
            found += self.declaration(unnamed, functions=self.function is None)
        self.close("enddecl", opener)
        return found

    def _leaves_declarations(self) -> bool:
        kind, following = self.token.kind, self.peek().kind
        if self.at_boundary():
            return True
        if self.ahead.is_in_declarations(self.index):
            return False
        if kind in ("enddecl", "begin"):
            return True
        if kind == "}" and self.index + 1 in self.ahead.class_edges:
            return True
        if kind == "}" and self.owner and not self.function:
            return following == "decl" or self.index + 1 in self.ahead.boundaries  # `endclass` is missing.
        if self.function is None and kind != "end":
            return kind == "{" and following in ("decl", "begin")
        if kind == "end":
            return following in ("}", "decl", "begin")
        return kind in STATEMENT_WORDS or (kind == NAME and following == "=")

    def _open(self, word: str) -> Token | None:
        if self.token.kind == word:
            return self.advance()
        if self.owner and not self.function:
            advice = "a class declares its fields and methods between `decl` and `enddecl`"
            self.unbalanced("`decl`", help=advice, group="class without decl")
        else:
            self.unbalanced(f"`{word}`")
        kind = self.token.kind
        replaces_keyword = kind not in TYPE_START | {"enddecl", "endtype"} or (
            self.peek().kind in TYPE_START and self.peek(2).kind in (NAME, "{")
        )
        if replaces_keyword or (kind == NAME and closest(self.token.text, [word])):
            self.tree.maybe_declared.add(self.advance().text)
        return None

    def close(self, word: str, opener: Token | None, group: str | None = None) -> None:
        if not self.accept(word):
            self.unbalanced(f"`{word}`", opener, group=group)
            if self.token.kind == "end" and self.peek().kind != "}":
                self.advance()
                self.accept(word.removeprefix("end"))
        if opener:
            self.note_item(opener)

    def declaration(self, unnamed: UnnamedDeclaration, functions: bool = False) -> list[Declaration]:
        """Parse `type a, b[10], f(…);`. After an error nothing is declared, but its words are recorded."""
        first, head = self.index, self.token
        try:
            is_tuple = self._at_tuple()
            type_name = self.type_name()
            has_names = not (is_tuple and self.token.kind == ";")
            found = [self._declarator(type_name, unnamed, functions)] if has_names else []
            while self.accept(","):
                found.append(self._declarator(type_name, unnamed, functions))
            self.semicolon()
        except ParseError:
            found = []
            if self.index == first and head.kind != ";":
                self.advance()
            self.note_maybe_declared(self.skip(first, _BLOCK_ENDS | {";"}))
            self.accept(";")
        self.note_item(head)
        return found

    def type_name(self) -> Token:
        if self.token.kind not in TYPE_START:
            raise self.fail("a type")
        return self._tuple() if self._at_tuple() else self.advance()

    def _at_tuple(self) -> bool:
        is_word = self.token.text == "tuple" and "tuple" not in self.type_names
        following = self.peek().kind
        return is_word and (following == "(" or (following == NAME and self.peek(2).kind in ("(", "{")))

    def _tuple(self) -> Token:
        """Define the type of `tuple student(str name, int age)`. Each function may repeat the definition."""
        word = self.advance()
        name = self.advance() if self.token.kind == NAME else word
        self.note_feature("tuple", word, name.text)
        self.tree.maybe_declared.add(name.text)
        self.descend()
        try:
            fields = self._braced_fields(name) if self.token.kind == "{" else self.parameters()
        finally:
            self.depth -= 1
        earlier = next((each for each in self.tree.types if each.name.text == name.text), None)
        if not (earlier and earlier.is_tuple):
            self.tree.types.append(TypeDefinition(name, fields, is_tuple=True))
        else:
            known = {field.name.text for field in earlier.fields}
            earlier.fields += (field for field in fields if field.name.text not in known)
        if name.text != "tuple":
            self.type_names.add(name.text)
        self.note_item(name)
        return name

    def _braced_fields(self, name: Token) -> list[Declaration]:
        """Some students write a tuple like a type: `tuple student { str name; int age; }`."""
        self.advance()
        fields = []
        while self.token.kind in TYPE_START and not self.at_boundary():
            fields += self.declaration(UnnamedDeclaration("field", name.text))
        self.expect("}")
        return fields

    def _declarator(self, type_name: Token, unnamed: UnnamedDeclaration, functions: bool) -> Declaration:
        is_pointer = self.stars()
        if functions and "(" in (self.token.kind, self.peek().kind):
            unnamed = UnnamedDeclaration("method" if self.owner else "function")
        # In `x;` the type is more likely to be missing than the name.
        lacks_type = self.previous is type_name and not self._may_be_type(type_name)
        is_main = functions and not self.owner and self.token.kind == "main" and self.peek().kind == "("
        if is_main:
            name = self.advance()
        elif lacks_type:
            name = self.name()
        else:
            name = self.name(unnamed)
        if self.token.kind == "(":
            if not functions:
                self.error("a function can be declared only in the global `decl` block", name)
                self.tree.maybe_declared.add(name.text)
                raise ParseError
            return Declaration(type_name, name, parameters=self.parameters(), is_pointer=is_pointer)
        declaration = Declaration(type_name, name, self._sizes(name, required=True), is_pointer=is_pointer)
        if self.token.kind in AFTER_TARGET:
            raise self.fail("`;`", "a declaration cannot give a value" if self.token.kind == "=" else None)
        return declaration

    def stars(self) -> bool:
        """Skip the `*` or `&` of a pointer's declaration, and return whether there was one."""
        count = 0
        while self.peek(count).text in ("*", "&"):
            count += 1
        if not count or self.peek(count).kind != NAME:
            return False
        self.note_feature("pointer", self.token, self.peek(count).text)
        for _ in range(count):
            self.advance()
        return True

    def _may_be_type(self, token: Token) -> bool:
        return token.kind != NAME or token.text in self.type_names

    def parameters(self, unnamed: UnnamedDeclaration | None = None) -> list[Declaration]:
        self.expect("(")
        found: list[Declaration] = []
        is_reported = False
        while self.token.kind != ")":
            if found and self.token.kind == ";" and self.ahead.parameters_continue(self.index + 1):
                if not is_reported:
                    self.expected("`,` or `)`", "parameters are separated by `,`")
                is_reported = True
                self.advance()
            elif found:
                self.expect(",", "`,` or `)`")
            found.append(self._parameter(unnamed))
        self.advance()
        return found

    def _parameter(self, unnamed: UnnamedDeclaration | None) -> Declaration:
        word = self.token.text
        if (
            self.token.kind == NAME
            and self.peek().kind in (",", ";", ")")
            and not self._may_be_type(self.token)
        ):
            if word == "void":
                self.error("ExpL has no `void`", help="write `()` for a function without parameters")
            else:
                advice = f"each parameter has its own type, as in {quoted(f'int {word}')}"
                self.error(f"the parameter {quoted(word)} has no type", help=advice, group=f"type of {word}")
            raise ParseError
        type_name = self.type_name()
        is_pointer = self.stars()
        name = self.name(unnamed)
        return Declaration(type_name, name, self._sizes(name, required=False), is_pointer=is_pointer)

    def _sizes(self, name: Token, required: bool) -> list[Token | None]:
        sizes: list[Token | None] = []
        while self.accept("["):
            is_given = required or self.token.kind != "]"
            sizes.append(self.expect(NUMBER, "a number for the array's size") if is_given else None)
            self.expect("]")
        if len(sizes) > 1:
            self.note_feature("matrix", name, name.text)
        return sizes
