"""Parses expressions, by recursive descent."""

from typing import Final

from ddllint.base import limits
from ddllint.ddl.syntax import foreign_lists, recovery
from ddllint.ddl.syntax.cursor import Cursor, ParseError
from ddllint.ddl.syntax.nodes import (
    Access,
    Bad,
    BaseType,
    Cast,
    Entry,
    Ip,
    List,
    Name,
    NamedList,
    Node,
    Null,
    Number,
    Product,
    Step,
    String,
    Sum,
    Unary,
)
from ddllint.ddl.syntax.tokens import INTEGER_TYPES, is_word
from ddllint.ddl.syntax.tree import Tree

_CLOSERS: Final = frozenset(",};])")
_UNARY: Final = frozenset("*&+-")
_PRODUCT: Final = frozenset("*/%")
_POSTFIX: Final = frozenset([".", "->", "["])
_AFTER_KEY: Final = frozenset("=:")
_ONE_PLUS: Final = ["+", "+"]


class ExpressionParser(Cursor):
    def __init__(self, tree: Tree, max_errors: int) -> None:
        super().__init__(tree, max_errors)
        # The names met in the current definition, gathered here to avoid a walk of the tree.
        self.names: list[Name] = []
        self.casts: list[Name] = []
        # Up to this token, a `;` is known to stand inside a list that is closed later.
        self.list_end = 0
        # The first token of the last definition in which a list item was skipped.
        self.skipped_in = -1
        # The `[` of each list that is written in square brackets.
        self.bracket_lists: set[int] = set()
        # The second dot of each entry like `.a.b = 1`, until its list is complete.
        self.dotted: list[int] = []

    def expression(self) -> Node:
        words, first = self.words, self.at
        token, following = words[first], words[first + 1]
        node: Node | None = None
        # Most of a data file is lists of lone numbers and strings, and of pointers into tables.
        if token == "{":
            node = self._braces()
        elif following in _CLOSERS:
            if token in self.numbers:
                self.at = first + 1
                return Number(first, token, self.numbers[token])
            if token in self.strings:
                self.at = first + 1
                return String(first, self.strings[token])
        elif following == "." and words[first + 3] == "+" and (node := self._table_pointer()):
            return node
        if node is None:
            node = self._operand()
            if words[self.at] not in _CLOSERS:
                node = self._sum(first, node)
        return self._overrides(first, node) if words[self.at] == "{" else node

    def _table_pointer(self) -> Node | None:
        """A fast path for `name.field + number`, which builds the same nodes as `_sum` would."""
        words, first, known = self.words, self.at, self.valid_names
        table, field, offset = words[first], words[first + 2], words[first + 4]
        if not (
            offset in self.numbers and words[first + 5] in _CLOSERS and table in known and field in known
        ):
            return None
        name = Name(first, first, table, False)
        last = first + 4
        self.at = last + 1
        self.names.append(name)
        array = Access(first, first + 2, name, [Step(first + 1, first + 2, ".", field, None)])
        return Sum(first, last, _ONE_PLUS, [array, Number(last, offset, self.numbers[offset])])

    def _sum(self, first: int, head: Node) -> Node:
        words = self.words
        if words[self.at] in _PRODUCT:
            head = self._product(first, head)
        operators, operands = ["+"], [head]
        while (token := words[self.at]) == "+" or token == "-":
            self.at = start = self.at + 1
            operand = self._operand()
            operators.append(token)
            operands.append(self._product(start, operand) if words[self.at] in _PRODUCT else operand)
        return Sum(first, self.at - 1, operators, operands) if len(operands) > 1 else head

    def _product(self, first: int, head: Node) -> Node:
        operators, operands = ["*"], [head]
        while self.words[self.at] in _PRODUCT:
            operators.append(self.words[self.at])
            self.at += 1
            operands.append(self._operand())
        return Product(first, self.at - 1, operators, operands)

    def _operand(self) -> Node:
        words, first = self.words, self.at
        token, following = words[first], words[first + 1]
        node: Node
        if token in self.valid_names and following != "#" and following != "(":
            self.at = first + 1
            node = name = Name(first, first, token, False)
            self.names.append(name)
        elif token in self.numbers and following != ".":
            self.at = first + 1
            node = Number(first, token, self.numbers[token])
        elif token in _UNARY:
            self.descend()
            self.at = first + 1
            operand = self._operand()
            self.depth -= 1
            return Unary(first, self.at - 1, token, operand)
        else:
            node = self._primary(token)
        return self._access(first, node) if words[self.at] in _POSTFIX else node

    def _primary(self, token: str) -> Node:
        first, initial = self.at, token[:1]
        if initial == '"' or initial == "'":
            return self.string()
        if token == "null":
            self.at += 1
            return Null(first, first)
        if initial.isdigit():
            return self._number_or_ip()
        if token == "(":
            return self.enclosed(")")
        if token in INTEGER_TYPES and self.words[first + 1] == "(":
            self.at += 1
            return self._cast(BaseType(first, token))
        if token == "[" and (listed := self._bracket_list()):
            return listed
        if token == "{":
            self.expected("an operand", "a brace list needs parentheses here: `({…})`")
        if token == "." and self.words[first + 2] == "=":
            self._mixed("a value")
        name = self.name("a value")
        if self.words[self.at] == "(":
            self.casts.append(name)
            return self._cast(name)
        self.names.append(name)
        return name

    def _cast(self, type: Node) -> Node:
        operand = self.enclosed(")")
        return Cast(self.at - 1, type, operand)

    def enclosed(self, closer: str) -> Node:
        """The expression between the bracket here and `closer`."""
        opener = self.at
        self.descend()
        self.at += 1
        node = self.expression()
        self.expect(closer, opener)
        self.depth -= 1
        return node

    def _number_or_ip(self) -> Node:
        words, parts = self.words, [self.number()]
        if words[self.at] != "." or not words[self.at + 1][:1].isdigit():
            return parts[0]
        while len(parts) < 4:
            if words[self.at] != ".":
                help = "DDL has no fractions, and an IP address has four parts"
                self.report(parts[0].first, self.at - 1, "this is not a number or an IP address", help)
                raise ParseError
            self.at += 1
            parts.append(self.number())
        return Ip(parts)

    def _access(self, first: int, base: Node) -> Node:
        words, steps = self.words, []
        while (token := words[self.at]) in _POSTFIX:
            start = self.at
            if token == "[":
                index = self.enclosed("]")
                steps.append(Step(start, self.at - 1, token, "", index))
            else:
                self.at = start + 1
                steps.append(Step(start, start + 1, token, self.word("a field name"), None))
        return Access(first, self.at - 1, base, steps)

    def _braces(self) -> Node:
        words, first = self.words, self.at
        token, following = words[first + 1], words[first + 2]
        if (token == "." and following != "#") or (following in _AFTER_KEY and self._is_key(first + 1)):
            entries = self._entries(None)
            return NamedList(first, self.at - 1, None, [entries])
        items = self._items(False)
        return List(first, self.at - 1, items)

    def _is_key(self, at: int) -> bool:
        """Whether an entry without its dot starts here."""
        return (self.words[at + 1] == "=" and is_word(self.words[at])) or foreign_lists.is_key(self.words, at)

    def _has_colon(self, at: int) -> bool:
        return self.words[at + 1] == ":" and self._is_key(at)

    def _bracket_list(self) -> Node | None:
        """Read `[1, 2]` as `{1, 2}`, if it stands where a list can."""
        words, first = self.words, self.at
        is_nested = first - 1 in self.bracket_lists
        if not is_nested and words[first - 1] not in ("=", ",", "{", ":"):
            return None
        last = foreign_lists.closing_bracket(self.tokens, first)
        if last is None:
            return None
        message, help = "a list is not written in square brackets", "write `{ … }`"
        edits = [self.replacing(first, "{"), self.replacing(last, "}")]
        is_outermost = words[first - 1] == "=" or not self.bracket_lists
        if is_outermost and last == first + 2 and words[first + 1][0] not in "\"'":
            self.report_guess(message, help, edits)  # `[2]` may be what is left of `sizes[2]`.
        else:
            self.report_repeated(message, help, edits)
        self.bracket_lists.add(first)
        try:
            items = self._items(False, "]")
        finally:
            self.bracket_lists.remove(first)
        return List(first, self.at - 1, items)

    def _entries(self, base: Node | None) -> list[Entry]:
        """`base` is the value whose fields the entries override."""
        outer = len(self.dotted)
        items = self._items(True)
        entries = [item for item in items if isinstance(item, Entry)]
        if len(self.dotted) > outer:
            is_plain = len(entries) == len(items) and all(self.words[one.first] == "." for one in entries)
            edits = foreign_lists.nesting_edits(self.tokens, entries, base) if is_plain else []
            end = self.at
            self.at = self.dotted[outer]  # The error is reported at the current token.
            help = "write a list in the list, `.a = { .b = 1, .c = 2 }`, with all that is given for `a`"
            self.report_guess("an entry names one field, not a path", help, edits)
            self.at = end
            del self.dotted[outer:]
        return entries

    def _overrides(self, first: int, base: Node) -> Node:
        words = self.words
        groups: list[list[Entry]] = []
        while words[self.at] == "{" and (words[self.at + 1] in (".", "}") or self._has_colon(self.at + 1)):
            groups.append(self._entries(NamedList(first, self.at - 1, base, groups) if groups else base))
        return NamedList(first, self.at - 1, base, groups) if groups else base

    def _items(self, named: bool, closer: str = "}") -> list[Node]:
        words, opener = self.words, self.at
        self.descend()
        depth = self.depth
        self.at += 1
        items: list[Node] = []
        while words[self.at] != closer:
            start = self.at
            try:
                items.append(self._entry() if named else self.expression())
                at = self.at
                if words[at] == ",":
                    self.at = at + 1
                    if words[at + 1] == closer:
                        self._trailing_comma(at)
                elif words[at] != closer:
                    self._unfinished_list(opener, closer)
            except ParseError:
                if closer != "}":
                    raise  # Only braces tell where an item ends.
                self._skip_item(start)
                self.depth = depth
                items.append(Bad(start, max(start, self.at - 1)))
                if words[self.at] == ",":
                    self.at += 1
        self.at += 1
        self.depth = depth - 1
        return items

    def _entry(self) -> Node:
        words, first = self.words, self.at
        if words[first] == "." and words[first + 2] == "=":
            self.at += 1
            field = self.word("a field name")
        else:
            field = self._miswritten_field()
        self.at += 1
        value = self.expression()
        return Entry(first, self.at - 1, field, value)

    def _miswritten_field(self) -> str:
        """Read up to the `=` or `:` of an entry that is written as in another language, or raise."""
        words, first = self.words, self.at
        at = first + 1 if words[first] == "." else first
        if foreign_lists.is_key(words, at):
            self.at = at + 1
            message = "a field is not named " + ("with `:`" if words[at + 1] == ":" else "in quotes")
            self.report_guess(message, "write `.field = value`", foreign_lists.key_edits(self.tokens, at))
            return words[at]
        if at == first and self._is_key(at):
            edit = self.replacing(at, "." + words[at])
            self.report_guess("a field's name needs a dot here", f"write `{edit[2]} = …`", [edit])
        elif at == first:
            self._mixed("`.field = value`")
        self.at = at
        field = self.word("a field name")
        if at > first and words[self.at] == ".":
            end = first + 2 * len(foreign_lists.path_at(self.tokens, first))
            if words[end] == "=":
                self.dotted.append(self.at)
                self.at = end
        if words[self.at] != "=":
            self.expected("`=`")
        return field

    def _mixed(self, what: str) -> None:
        # If the first item is the wrong one, all the others look wrong, so report only one error.
        if self.damaged:
            raise ParseError
        self.expected(what, "a list is either all positional or all named")

    def _trailing_comma(self, comma: int) -> None:
        self.at = comma
        self.skip_stray_token("a list cannot end with a comma", "remove the comma")

    def _unfinished_list(self, opener: int, closer: str) -> None:
        """Accept a `;` that was typed for a `,`, or raise `ParseError`."""
        at = self.at
        if self.words[at] == ";" and at >= self.list_end:
            self.list_end = recovery.end_of_value(self.tokens, self.head, at)
        if self.words[at] == ";" and at < self.list_end:
            edit = self.replacing(at, "" if self.words[at + 1] == "}" else ",")
            self.report_repeated("expected `,` or `}`, found `;`", "a list has `,` between its items", [edit])
            self.at += 1
        elif self.words[at] == ";" and self.skipped_in == self.head:
            raise ParseError  # After a skipped item, unbalanced braces are most likely a cascading error.
        else:
            self.expected(f"`,` or `{closer}`", opener=opener)

    def _skip_item(self, start: int) -> None:
        over_limit = self.depth > limits.NESTING or self.errors_left < 0
        end = None if over_limit else recovery.end_of_item(self.tokens, start, self.at)
        if end is None:
            # Keep the enclosing lists from repeating the same failed search.
            self.depth = limits.NESTING + 1
            raise ParseError
        self.at = end
        self.skipped_in = self.head
