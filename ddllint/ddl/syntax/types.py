"""Parses types."""

from ddllint.ddl.syntax import recovery
from ddllint.ddl.syntax.expressions import ExpressionParser
from ddllint.ddl.syntax.literals import shown
from ddllint.ddl.syntax.nodes import ArrayOf, Bad, BaseType, Block, Node, PointerTo, PointerToAny
from ddllint.ddl.syntax.tokens import BASE_TYPES, is_word


class TypeParser(ExpressionParser):
    def block(self, parent: Block, is_struct: bool) -> Block:
        """A type may define a struct on the spot."""
        raise NotImplementedError

    def written_type(self, block: Block) -> Node:
        token = self.words[self.at]
        node: Node
        if token in BASE_TYPES:
            node = BaseType(self.at, token)
            self.at += 1
        elif token == "struct":
            node = self.block(block, True)
        elif token == "{":
            node = self._pointer_to_any(block)
        else:
            node = name = self.name("a type")
            if name.late:
                self.report(name.first, name.last, "a type cannot be a `?` name", "remove the `?`")
            if self.words[self.at] == "." and self._skip_dotted_name():
                node = Bad(name.first, self.at - 1)
        depth = self.depth
        while (token := self.words[self.at]) == "*" or token == "[":
            self.descend()
            if token == "*":
                node = PointerTo(self.at, node)
                self.at += 1
            else:
                length = self._length()
                node = ArrayOf(self.at - 1, node, length)
        self.depth = depth
        return node

    def _skip_dotted_name(self) -> bool:
        """Read the rest of a type like `Prod.Host`, if a name that is being defined follows it."""
        words, end = self.words, self.at
        while words[end] == "." and is_word(words[end + 1]):
            end += 2
        is_alias = words[self.head] == "type" and words[end] == ";"
        if end == self.at or not (is_alias or recovery.is_name_after_type(words, end)):
            return False
        edits = [self.replacing(dot, "#") for dot in range(self.at, end, 2)]
        self.report_guess("a name in a scope follows `#`, not `.`", "write `A#Type`", edits)
        self.at = end
        return True

    def _length(self) -> Node | None:
        if self.words[self.at + 1] != "]":
            return self.enclosed("]")
        self.at += 2
        return None

    def _pointer_to_any(self, block: Block) -> Node:
        first = self.at
        members: list[Node] = []
        self.descend()
        while not members or self.words[self.at] == ",":
            if members and self.words[self.at + 1] == "}":
                self.skip_stray_token("a list cannot end with a comma", "remove the comma")
                break
            self.at += 1
            members.append(self.written_type(block))
        self.expect("}", first)
        self.expect("*")
        self.depth -= 1
        return PointerToAny(first, self.at - 1, members)

    def c_array(self, type: Node, name: int) -> Node:
        """Read the brackets of `int A[2][3]`, which DDL spells `int[3][2] A`."""
        tokens, depth = self.tokens, self.depth
        brackets: list[tuple[str, Node | None]] = []
        while self.words[self.at] == "[":
            self.descend()
            start = tokens.start(self.at)
            length = self._length()
            brackets.append((tokens.text[start : tokens.end(self.at - 1)], length))
        self.depth = depth
        moved = "".join(text for text, _ in reversed(brackets))
        space = "" if tokens.gap_before(name) else " "
        edits = [(tokens.start(name + 1), tokens.end(self.at - 1), "")]
        edits.insert(0, (tokens.end(name - 1), tokens.end(name - 1), moved + space))
        spelt = tokens.text[tokens.start(type.first) : tokens.end(name - 1)]
        help = f"write {shown(f'{spelt}{moved} {self.words[name]}')}"
        self.report_fixable(name + 1, self.at - 1, "the brackets of an array follow its type", help, edits)
        for _, length in reversed(brackets):
            type = ArrayOf(self.at - 1, type, length)
        return type
