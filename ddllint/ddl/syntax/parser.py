"""Parses definitions. Parsing never fails: any text yields a tree and a list of errors."""

from ddllint.base import limits
from ddllint.base.source import Source
from ddllint.ddl.syntax import recovery
from ddllint.ddl.syntax.cursor import ParseError
from ddllint.ddl.syntax.literals import shown
from ddllint.ddl.syntax.nodes import Bad, Block, Declaration, Include, Typed
from ddllint.ddl.syntax.tokens import END, is_word
from ddllint.ddl.syntax.tree import Tree
from ddllint.ddl.syntax.types import TypeParser


def parse(source: Source) -> Tree:
    with limits.room_to_work():
        tree = _parse_into(Tree(source), limits.SYNTAX_ERRORS)
        if not tree.problems:
            return tree
        from ddllint.ddl.syntax.repair import repaired

        return repaired(tree, _parse_into)


def _parse_into(tree: Tree, max_errors: int) -> Tree:
    Parser(tree, max_errors).file()
    return tree


class Parser(TypeParser):
    def file(self) -> None:
        top = Block(0, 0, "", False)
        self._members(top, False)
        self.tree.members = top.members

    def _members(self, block: Block, nested: bool) -> None:
        words, depth = self.words, self.depth
        while words[self.at] != END and not (nested and words[self.at] == "}"):
            start, count = self.at, len(block.members)
            self.head = start
            self.damaged = False
            self.names = []
            self.casts = []
            try:
                self._member(block)
            except ParseError:
                self.depth = depth
                self._skip_member(block, start, count, nested)
            if self.errors_left < 0 and words[self.at] != END:
                self._give_up()

    def _skip_member(self, block: Block, start: int, count: int, nested: bool) -> None:
        self.at = recovery.end_of_definition(self.tokens, start, self.at, nested)
        member = block.members[-1] if len(block.members) > count else None
        if isinstance(member, Typed):
            member.damaged = True
            member.last = max(member.at, self.at - 1)
        else:
            block.damaged = True
        has_name = isinstance(member, Typed)
        self.tree.uncertain_names |= recovery.maybe_defined(self.words, start, self.at, has_name)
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
            self.skip_stray_token("stray `;`", "remove it; a scope and an include end without one")
        elif token == "}":
            self.report(self.at, self.at, "this `}` closes nothing").is_unexpected = True
            recovery.mark_misnested(self.tree)
            self.at += 2 if following == ";" else 1
        elif token == "#" and following == "include":
            self._scope_or_include(block, following)
        elif self._is_foreign_comment():
            self._skip_foreign_comment()
        elif token in ("scope", "include"):
            self._scope_or_include(block, token)
        elif token == "typedef" and recovery.starts_definition(self.tokens, self.at + 1):
            self.report(self.at, self.at, "DDL has no `typedef`").is_unexpected = True
            self.at += 2  # Otherwise the rest would be parsed as a definition.
            raise ParseError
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
        if self.tokens.text.startswith(" ", end):
            end += 1
        edit = (start, end, "")
        help = "everything outside a struct is a constant: remove the word"
        self.report_fixable(self.at, self.at, "`const` stands only inside a struct", help, [edit])
        self.at += 1

    def _scope_or_include(self, block: Block, keyword: str) -> None:
        if block.is_struct:
            help = f"a struct is also a scope: put this in `scope {block.name} {{ … }}`"
            problem = self.report(self.at, self.at, f"`{keyword}` cannot stand inside a struct", help)
            problem.is_unexpected = self.tokens.open_braces() > 0
        if keyword == "scope":
            self.block(block, False)
        else:
            self._include(block)

    def _include(self, block: Block) -> None:
        first = self.at
        keyword = first + 1 if self.words[first] == "#" else first
        self.at = at = keyword + 1
        token = self.words[at]
        quoted = len(token) > 2 and token[0] == token[-1] and token[0] in "\"'" and not set(token) & set("<>")
        if not quoted and not (token.startswith("<") and token.endswith(">")):
            self.tree.cut_short = True
            self.expected("a file name like `<types.ddl>`")
        block.members.append(Include(first, at, token[1:-1]))
        if quoted or keyword > first:
            self._report_c_include(first, f"<{token[1:-1]}>")
        self.at += 1

    def _report_c_include(self, first: int, name: str) -> None:
        """Report `#include`, quotes and a trailing `;` in one include as a single error."""
        at, words = self.at, self.words
        edits = [self.replacing(at, name)] if words[at] != name else []
        if words[at + 1] == ";":
            self.at += 1
            edits.append(self.replacing(self.at, ""))
        if words[first] == "#":
            help = f"write {shown(f'include {name}')}, without the `#`"
            self.report_fixable(
                first, first, "DDL has no preprocessor", help, [self.replacing(first, ""), *edits]
            )
        else:
            self.report_fixable(at, at, "a file name stands in angle brackets", f"write {shown(name)}", edits)

    def block(self, parent: Block, is_struct: bool) -> Block:
        first = self.at
        self.at += 1
        block = Block(first, self.at, self.word("a name", True), is_struct)
        opener = self.at
        self.descend()
        self.expect("{")
        parent.members.append(block)
        outer = self.damaged, self.names, self.casts, self.head
        self._members(block, True)
        self.damaged, self.names, self.casts, self.head = outer
        self.depth -= 1
        block.last = self.at
        if self.words[self.at] != "}":
            self._unclosed(block, opener)
        else:
            self.at += 1
        return block

    def _unclosed(self, block: Block, opener: int) -> None:
        block.damaged = True
        recovery.mark_names_invalid(block)
        recovery.mark_misnested(self.tree)
        if not self.tree.cut_short:
            problem = self.report(opener, opener, f"the `{{` of `{block.name}` is never closed", "add a `}`")
            problem.is_unexpected = True

    def _alias(self, block: Block) -> None:
        first = self.at
        self.at += 1
        at = self.at
        name = self.word("a name", True)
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
        at = self.at
        name = self.word("a name", True)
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
            raise ParseError
        elif self._at_end_of_definition() and (token != "}" or self.depth > 0):
            end = self.tokens.end(self.at - 1)
            message = f"expected `;` after the definition of `{member.name}`"
            problem = self.report_fixable(self.at - 1, self.at - 1, message, "add a `;`", [(end, end, ";")])
            if is_word(token) and token == self.words[self.at + 1]:
                # The word was more likely typed twice than meant as the type of the next definition.
                problem.certain = False
                self.tree.uncertain_names.add(token)
        else:
            self.expected("`;`")
