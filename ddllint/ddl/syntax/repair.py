"""Error repair: turns the tree of a file with syntax errors into that of the text most likely meant.

Each repair is applied to a copy of the tokens, and the file is parsed again. Where no repair is found, the
parser's own recovery, which skips text, stands. See docs/recovery.md.
"""

from bisect import bisect_right
from collections.abc import Callable
from typing import Final

from ddllint.base import limits
from ddllint.base.conflicts import Conflict, find_conflicts
from ddllint.ddl.syntax import foreign_syntax
from ddllint.ddl.syntax.error_regions import ErrorRegion, mark_invalid
from ddllint.ddl.syntax.literals import shown
from ddllint.ddl.syntax.nodes import ArrayOf, BaseType, Declaration, Node, PointerTo, Typed, children
from ddllint.ddl.syntax.repair_search import DOUBLED, MISTYPED, PLACEHOLDER, Candidate, RepairSearch
from ddllint.ddl.syntax.tokens import END, Tokens
from ddllint.ddl.syntax.tree import Problem, Tree

# Fills in a tree, and stops after the given number of errors.
Parse = Callable[[Tree, int], Tree]

# Each search may cost one more parse, so a large file gets fewer.
_MAX_SEARCHES: Final = 20
_MAX_REPARSED_TOKENS: Final = 600_000
# After this many errors without a repair, the text is probably not DDL.
_MAX_FAILURES: Final = 4
_PARTNER: Final = {"{": "}", "}": "{"}


def repaired(tree: Tree, parse: Parse) -> Tree:
    problem = _why_not_ddl(tree)
    if problem is None:
        return Repair(tree, parse).run()
    tree.problems = [problem]
    tree.members = []
    tree.odd_escapes = []
    tree.cut_short = True
    return tree


def _why_not_ddl(tree: Tree) -> Problem | None:
    """The one problem to report for a file in which nearly every token would be an error."""
    text = tree.source.text
    # A comment may hold a NUL, and is no token.
    nul = next((index for index, word in enumerate(tree.tokens.words) if "\0" in word), None)
    if nul is not None:
        at = text.index("\0", tree.tokens.start(nul))
        message = "the file has a NUL character, so it is probably in UTF-16, which DDL readers refuse"
        return Problem(at, at + 1, message, "save it as UTF-8 without a byte-order mark")
    if any(_looks_like_ddl(member) for member in tree.members):
        return None
    return foreign_syntax.recognise_sql(text)


def _looks_like_ddl(member: Node) -> bool:
    """Whether a member shows that the file is DDL. `SET x = 1;` in SQL parses, but does not."""
    if isinstance(member, Typed):
        return not member.damaged and isinstance(member.type, BaseType | ArrayOf | PointerTo)
    return True


class Repair:
    def __init__(self, tree: Tree, parse: Parse) -> None:
        self.tree = tree
        self.parse = parse
        self.source = tree.source
        self.written = self.tokens = tree.tokens
        # For each repaired token, the index of the original token for a node that starts there, and for one
        # that ends there.
        self.firsts = list(range(len(self.tokens.words)))
        self.lasts = list(self.firsts)
        self.problems: list[Problem] = []
        self.regions: list[ErrorRegion] = []

    def run(self) -> Tree:
        self._resolve_conflicts()
        searched, failures = -1, 0
        for _ in range(min(_MAX_SEARCHES, 1 + _MAX_REPARSED_TOKENS // len(self.firsts))):
            problem = next((p for p in self._parsed().problems if self._should_search(p, searched)), None)
            if problem is None or failures == _MAX_FAILURES:
                break
            found = RepairSearch(self.tree, problem, self._parse_excerpt).best()
            if found is None:
                searched = self.tokens.start(problem.token)
                failures += 1
            else:
                self._apply(problem, *found)
        return self._finish(self._parsed())

    def _should_search(self, problem: Problem, searched: int) -> bool:
        """Whether to search for a repair. No one-token edit fixes foreign syntax, except for a keyword."""
        if not problem.is_unexpected or self.tokens.start(problem.token) <= searched:
            return False
        return (
            not foreign_syntax.explain(self.tokens, problem)
            or self.tokens.words[problem.head] in foreign_syntax.SYNONYMS
        )

    def _parsed(self) -> Tree:
        if self.tree.tokens is not self.tokens:
            self.tree = self.parse(Tree(self.source, self.tokens), limits.SYNTAX_ERRORS)
        return self.tree

    def _parse_excerpt(self, words: list[str]) -> list[Problem]:
        return self.parse(Tree(self.source, Tokens("\n".join(words))), 0).problems

    def _resolve_conflicts(self) -> None:
        """Report each merge conflict, and parse only its "ours" side."""
        ends = self.written.ends()

        def is_code(offset: int) -> bool:
            return self.written.start(bisect_right(ends, offset)) == offset

        conflicts = list(find_conflicts(self.source.text, is_code))
        for conflict in reversed(conflicts[: limits.SYNTAX_ERRORS]):
            start, ours, theirs, end = (bisect_right(ends, offset) for offset in conflict)
            lost = [*self.written.words[ours:end]]
            self._splice(theirs, end, ())
            self._splice(start, ours, ())
            self.regions.append(ErrorRegion(start, start + theirs - ours, lost, is_repair=False))
            self.problems.append(_conflict(conflict))

    def _splice(self, first: int, stop: int, words: tuple[str, ...]) -> None:
        self.tokens = self.tokens.spliced(first, stop, words)
        self.firsts[first:stop] = [self.firsts[first]] * len(words)
        self.lasts[first:stop] = [self.lasts[stop - 1] if stop else 0] * len(words)
        for region in self.regions:
            if region.first >= stop:
                region.first += len(words) - (stop - first)
            if region.stop >= stop:
                region.stop += len(words) - (stop - first)

    def _apply(self, problem: Problem, candidate: Candidate, is_unique: bool) -> None:
        first, stop = candidate.first, candidate.stop
        old = self.tokens.words[first:stop]
        problem = self._located(problem, candidate)
        is_foreign_keyword = foreign_syntax.SYNONYMS.get("".join(old)) in candidate.words
        if is_unique and (is_foreign_keyword or not problem.help) and _can_suggest(old, candidate):
            problem.help = problem.help or _help(old, candidate)
            problem.edits = [self._edit(candidate)]
            problem.certain = candidate.cost == MISTYPED and not is_foreign_keyword
        self.problems.append(problem)
        self._splice(first, stop, candidate.words)
        if not problem.certain:
            self.regions.append(ErrorRegion(first, first + len(candidate.words), [*old, *candidate.words]))

    def _located(self, problem: Problem, candidate: Candidate) -> Problem:
        """The problem to report: the parser's own, unless the typo is away from where the parser stopped."""
        tokens, at, brace = self.tokens, candidate.first, candidate.brace
        if candidate.cost == MISTYPED and candidate.words[0].isalpha():
            if tokens.words[at] in foreign_syntax.SYNONYMS:
                return problem
            return self._problem(at, f"{shown(tokens.words[at])} is not a keyword")
        if self._line(tokens.start(at)) == self._line(problem.start) or (
            brace is None and problem.token - at <= 1
        ):
            return problem
        if brace is None:
            found = shown(tokens.words[at])
            if not candidate.words or PLACEHOLDER in candidate.words:
                return self._problem(at, f"{found} cannot stand here")
            return self._problem(at, f"expected {shown(candidate.words[0])}, found {found}")
        kind = tokens.words[brace]
        if self._same_line(brace, at) or self._same_line(brace, max(at - 1, 0)):
            return self._problem(
                brace, "this `{` is never closed" if kind == "{" else "this `}` closes nothing"
            )
        problem = self._problem(at, f"by the indentation, a `{_PARTNER[kind]}` is missing here")
        problem.opener = tokens.start(brace)
        return problem

    def _line(self, offset: int) -> int:
        return self.source.position(offset)[0]

    def _same_line(self, one: int, other: int) -> bool:
        return self._line(self.tokens.start(one)) == self._line(self.tokens.start(other))

    def _problem(self, index: int, message: str) -> Problem:
        if self.tokens.words[index] == END:
            index -= 1
        return Problem(self.tokens.start(index), self.tokens.end(index), message)

    def _edit(self, candidate: Candidate) -> tuple[int, int, str]:
        tokens, at, text = self.tokens, candidate.first, "".join(candidate.words)
        start, before = tokens.start(at), tokens.end(at - 1)
        if candidate.stop > at:
            if not text and tokens.gap_before(at) == " " and tokens.gap_before(at + 1):
                start -= 1  # One of the two spaces goes with the token.
            return start, tokens.end(at), text
        if (
            candidate.brace is not None
            and tokens.starts_line(at)
            and not self._same_line(candidate.brace, at - 1)
        ):
            if tokens.words[at] in (",", ";"):
                return start, start, text
            if text[0] == "}":
                return self._own_line(text, candidate.brace, at)
        if text[0] == "}":
            return before, before, " " + text
        if text[0] in ",;])":
            return before, before, text
        return start, start, text + " "

    def _own_line(self, text: str, opener: int, following: int) -> tuple[int, int, str]:
        """Puts `text` on a new line above the token `following`, indented like the line of `opener`."""
        source, tokens = self.source, self.tokens
        model = source.line_span(self._line(tokens.start(opener)))
        ending = "\r\n" if source.text.startswith("\r\n", model.end) else source.text[model.end]
        at = source.line_span(self._line(tokens.end(following - 1))).end
        if "/*" in source.text[tokens.end(following - 1) : at]:
            at = tokens.end(following - 1)
        return at, at, ending + model.text.removesuffix(model.text.lstrip()) + text

    def _finish(self, tree: Tree) -> Tree:
        for problem in tree.problems:
            if problem.is_unexpected:
                foreign_syntax.explain(self.tokens, problem)
        mark_invalid(tree, self.regions)
        if self.tokens is not self.written:
            self._renumber(tree)
        tree.problems = sorted([*self.problems, *tree.problems], key=lambda problem: problem.start)
        if tree.misnested:
            for problem in tree.problems:
                problem.certain = False  # It may be a cascading error from the missing brace.
        return tree

    def _renumber(self, tree: Tree) -> None:
        """Make the tree refer to the original tokens, which are the ones that its callers see."""
        tree.tokens = self.written
        firsts, lasts = self.firsts, self.lasts
        pending, seen = list(tree.members), set[Node]()
        while pending:
            node = pending.pop()
            if node not in seen:
                seen.add(node)
                node.first, node.last = firsts[node.first], max(firsts[node.first], lasts[node.last])
                if isinstance(node, Declaration):
                    node.at = firsts[node.at]
                pending += children(node)
        tree.odd_escapes = [(firsts[index], offsets, value) for index, offsets, value in tree.odd_escapes]


def _conflict(conflict: Conflict) -> Problem:
    help = "keep the lines that are right, and remove git's `<<<<<<<`, `=======` and `>>>>>>>` lines"
    return Problem(conflict.start, conflict.ours, "unresolved merge conflict", help)


def _can_suggest(old: list[str], candidate: Candidate) -> bool:
    """A suggested fix never invents a name or a value, and removes one only if it is doubled."""
    if PLACEHOLDER in candidate.words:
        return False
    return candidate.cost in (MISTYPED, DOUBLED) or not any(
        word[0].isalnum() or word[0] in "_\"'<?" for word in old
    )


def _help(old: list[str], candidate: Candidate) -> str:
    new = shown("".join(candidate.words))
    if not candidate.words:
        return f"remove the {shown(old[0])}"
    return f"write {new} for {shown(old[0])}" if old else f"add {new}"
