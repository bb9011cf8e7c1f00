"""Parses definitions. It never gives up: any text yields a tree and its errors."""

from ddllint import limits
from ddllint.source import Source
from ddllint.syntax import recovery
from ddllint.syntax.cursor import Stuck
from ddllint.syntax.literals import shown
from ddllint.syntax.nodes import (
    ArrayOf,
    Bad,
    BaseType,
    Block,
    Declaration,
    Include,
    Node,
    PointerTo,
    Typed,
)
from ddllint.syntax.tokens import END, is_word
from ddllint.syntax.tree import Problem, Tree
from ddllint.syntax.types import TypeParser


def parse(source: Source) -> Tree:
    tree = Tree(source)
    with limits.room_to_work():
        Parser(tree).file()
    for problem in tree.problems if tree.misnested else ():
        problem.certain = False  # What looks like a slip may be an echo of the missing brace.
    if tree.problems:
        _recognise_sql(tree)
    return tree


def _recognise_sql(tree: Tree) -> None:
    found = recovery.find_sql(tree.source.text)
    if found is None or any(_is_sound(member) for member in tree.members):
        return
    help = 'ddllint reads the C-like data language; leave SQL out with `exclude = ["…"]` in ddllint.toml'
    tree.problems = [Problem(found[0], found[1], "this file is SQL, not DDL", help)]
    tree.members, tree.odd_escapes, tree.cut_short = [], [], True


def _is_sound(member: Node) -> bool:
    """Whether a member shows that the file is DDL. `SET x = 1;` in SQL parses, but does not."""
    if isinstance(member, Typed):
        return not member.damaged and isinstance(member.type, BaseType | ArrayOf | PointerTo)
    return True


def _distrust_names(block: Block) -> None:
    """Where the block was meant to end is unknown, and with it what the names inside mean."""
    for member in block.members:
        if isinstance(member, Typed):
            member.damaged = member.damaged or bool(member.names) or not isinstance(member.type, BaseType)
        elif isinstance(member, Block) and not member.damaged:
            _distrust_names(member)


class Parser(TypeParser):
    def __init__(self, tree: Tree) -> None:
        super().__init__(tree)
        self.surplus_closers = self.words.count("}") - self.words.count("{")

    def file(self) -> None:
        top = Block(0, 0, "", False)
        self._members(top, False)
        self.tree.members = top.members

    def _members(self, block: Block, nested: bool) -> None:
        words, depth = self.words, self.depth
        while words[self.at] != END and not (nested and words[self.at] == "}"):
            if block.is_struct and self.surplus_closers < 0 and words[self.at] in (";", "scope", "include"):
                self.surplus_closers += 1  # The file lacks a `}`, and this is where.
                return
            start, count = self.at, len(block.members)
            self.damaged, self.names, self.casts = False, [], []
            try:
                self._member(block)
            except Stuck:
                self.depth = depth
                self._skip_member(block, start, count, nested)
            if self.error_count > limits.SYNTAX_ERRORS and words[self.at] != END:
                self._give_up()

    def _skip_member(self, block: Block, start: int, count: int, nested: bool) -> None:
        self.at = recovery.end_of_definition(self.tokens, start, self.at, nested)
        # Braces that are amiss inside one definition say nothing about the blocks around it.
        skipped = self.words[start : self.at]
        self.surplus_closers -= skipped.count("}") - skipped.count("{")
        member = block.members[-1] if len(block.members) > count else None
        if isinstance(member, Typed):
            member.damaged, member.last = True, max(member.at, self.at - 1)
        else:
            block.damaged = True
        has_name = isinstance(member, Typed)
        self.tree.doubtful |= recovery.maybe_defined(self.words, start, self.at, has_name)
        if self.words[self.at - 1].startswith("/*") and not self.tree.cut_short:
            self.report_bad_token(self.at - 1)

    def _give_up(self) -> None:
        message = f"more than {limits.SYNTAX_ERRORS} syntax errors; the rest of the file is not read"
        self.report(self.at, self.at, message)
        self.at = self.words.index(END)
        self.tree.cut_short = True

    def _member(self, block: Block) -> None:
        token, following = self.words[self.at], self.words[self.at + 1]
        if token == ";":
            self.drop("stray `;`", "remove it; a scope and an include end without one")
        elif token == "}":
            self.report(self.at, self.at, "this `}` closes nothing")
            self._doubt_every_word()
            self.at += 2 if following == ";" else 1
        elif token == "#" and following == "include":
            self.drop("DDL has no preprocessor", "write `include <file>` without the `#`")
        elif self._is_foreign_comment():
            self._skip_foreign_comment()
        elif token in ("scope", "include"):
            self._scope_or_include(block, token)
        elif token == "typedef" and recovery.starts_definition(self.tokens, self.at + 1):
            self.report(self.at, self.at, "DDL has no `typedef`", "write `type Name = T;`")
            self.at += 2
            raise Stuck
        elif token == "type":
            self._alias(block)
        elif token == "const":
            self._const(block)
        else:
            self._typed(block, self.at, "field" if block.is_struct else "constant")

    def _is_foreign_comment(self) -> bool:
        """`-- …`, or a `# …` that is not the absolute name of a definition's type."""
        token = self.words[self.at]
        if token != "#":
            return token == "-" == self.words[self.at + 1]
        return bool(self.tokens.gap_before(self.at + 1)) and not recovery.may_name_type(self.tokens, self.at)

    def _skip_foreign_comment(self) -> None:
        self.report(self.at, self.at, "this is not a DDL comment", "write `// …` or `/* … */`")
        self.at += 1
        while self.words[self.at] != END and not self.tokens.starts_line(self.at):
            self.at += 1

    def _const(self, block: Block) -> None:
        if block.is_struct:
            self.at += 1
            self._typed(block, self.at - 1, "constant")
            return
        start, end, _ = self.replacing(self.at, "")
        edit = (start, end + self.tokens.text.startswith(" ", end), "")
        help = "everything outside a struct is a constant: remove the word"
        self.mend(self.at, self.at, "`const` stands only inside a struct", help, [edit])
        self.at += 1

    def _doubt_every_word(self) -> None:
        if self.tree.misnested:
            return
        words, self.tree.misnested = self.words, True
        self.tree.doubtful.update(
            word for i, word in enumerate(words) if is_word(word) and words[i + 1] in ("=", "{")
        )

    def _scope_or_include(self, block: Block, keyword: str) -> None:
        if block.is_struct:
            help = f"a struct is also a scope: put this in `scope {block.name} {{ … }}`"
            self.report(self.at, self.at, f"`{keyword}` cannot stand inside a struct", help)
        if keyword == "scope":
            self.block(block, False)
            return
        first = self.at
        self.at += 1
        token = self.words[self.at]
        quoted = len(token) > 2 and token[0] == token[-1] == '"' and not set(token) & set("<>")
        if quoted:
            name = f"<{token[1:-1]}>"
            message = "a file name stands in angle brackets"
            self.mend(self.at, self.at, message, f"write {shown(name)}", [self.replacing(self.at, name)])
        elif not (token.startswith("<") and token.endswith(">")):
            self.tree.cut_short = True
            self.expected("a file name like `<types.ddl>`")
        block.members.append(Include(first, self.at, token[1:-1]))
        self.at += 1

    def block(self, parent: Block, is_struct: bool) -> Block:
        first = self.at
        self.at += 1
        block = Block(first, self.at, self.word("a name", True), is_struct)
        opener = self.at
        self.descend()
        self._open_block()
        parent.members.append(block)
        outer = self.damaged, self.names, self.casts
        self._members(block, True)
        self.damaged, self.names, self.casts = outer
        self.depth -= 1
        block.last = self.at
        if self.words[self.at] != "}":
            self._unclosed(block, opener)
        else:
            self.at += 1
        return block

    def _open_block(self) -> None:
        """If the file has a `}` to spare, a missing `{` is only missing, and the block can be read."""
        try:
            self.expect("{")
        except Stuck:
            if self.surplus_closers <= 0:
                raise
            self.surplus_closers -= 1

    def _unclosed(self, block: Block, opener: int) -> None:
        block.damaged = True
        _distrust_names(block)
        self._doubt_every_word()
        if not self.tree.cut_short:
            self.report(opener, opener, f"the `{{` of `{block.name}` is never closed", "add a `}`")

    def _alias(self, block: Block) -> None:
        first = self.at
        self.at += 1
        at, name = self.at, self.word("a name", True)
        self.expect("=")
        alias = Typed(first, at, name, "alias", Bad(at, at))
        try:
            alias.type = self.written_type(block)
        finally:
            block.members.append(alias)
        self._finish(alias)

    def _typed(self, block: Block, first: int, kind: str) -> None:
        type = self.written_type(block)
        if isinstance(type, Block) and self._struct_stands_alone():
            self._semicolon(type)
            return
        at, name = self.at, self.word("a name", True)
        if self.words[self.at] == "[":
            type = self.c_array(type, at)
        has_value = self.words[self.at] == "="
        if not has_value and (kind != "field" or not self._at_end_of_definition()):
            self._missing_value(kind)
        member = Typed(first, at, name, kind, type)
        member.names, member.casts = self.names, self.casts
        block.members.append(member)
        if has_value:
            self.at += 1
            member.value = self.expression()
        self._finish(member)

    def _struct_stands_alone(self) -> bool:
        return not is_word(self.words[self.at]) or self._at_end_of_definition()

    def _missing_value(self, kind: str) -> None:
        token = self.words[self.at]
        if token == ",":
            self.expected("`;`", "each name needs a definition of its own")
        if kind == "field":
            self.expected("`=` or `;`")
        self.expected("`=`", "a constant needs a value; `= {}` gives the default" if token == ";" else None)

    def _finish(self, member: Typed) -> None:
        member.names, member.casts, member.damaged = self.names, self.casts, self.damaged
        self._semicolon(member)
        member.last = self.at - 1

    def _at_end_of_definition(self) -> bool:
        return self.words[self.at] in (";", "}", END) or recovery.starts_definition(self.tokens, self.at)

    def _semicolon(self, member: Declaration) -> None:
        token = self.words[self.at]
        if token == ";":
            self.at += 1
        elif isinstance(member, Block) and self.words[member.last] != "}":
            return  # Its missing `}` is reported already.
        elif self.damaged:
            raise Stuck
        elif self._at_end_of_definition() and (token != "}" or self._brace_closes_block()):
            end = self.tokens.end(self.at - 1)
            message = f"expected `;` after the definition of `{member.name}`"
            self.mend(self.at - 1, self.at - 1, message, "add a `;`", [(end, end, ";")])
        else:
            self.expected("`;`")

    def _brace_closes_block(self) -> bool:
        """Whether the `}` here can be trusted to end a scope or struct, rather than be one too many."""
        return self.depth > 0 and self.surplus_closers == 0
