"""Skips the loop syntax of other languages, with one error for each loop."""

from .declarations import DeclarationParser
from .lexer import NAME
from .lookahead import AFTER_TARGET

_ADVICE = "use `while … do … endwhile;`"
_CLOSERS = {"repeat": "until", "do": "while"}


class ForeignLoopParser(DeclarationParser):
    def foreign_loop(self) -> bool:
        """Skip the start or the end of such a loop. Its body is then parsed as plain statements."""
        first, word = self.index, self.token.text
        is_word = self.token.kind == NAME and self.peek().kind not in AFTER_TARGET
        if first in self.loop_ends:
            self.advance()
            if word != "endfor":
                self.skip(first, {";", "end", "}"})
            self.accept(";")
        elif is_word and word == "for" and not self._is_declared(word):
            self._reject("`for`")
            self._mark_loop_end("endfor")
            self._for_head(first)
        elif is_word and word == "repeat" and self._mark_loop_end("until"):
            self._reject("`repeat … until`")
        elif word == "do" and self._mark_loop_end("while"):
            self._reject("`do … while`")
        return self.index > first

    def at_exercise_loop(self) -> bool:
        """At a `repeat … until` or `do … while` of an early exercise, where the course asks for them."""
        if not self.bare_statement or self.peek().kind in AFTER_TARGET:
            return False
        closer = _CLOSERS.get(self.token.text.lower())
        return closer is not None and self._mark_loop_end(closer)

    def _is_declared(self, name: str) -> bool:
        return any(declaration.name.text == name for declaration in self.tree.globals)

    def _reject(self, loop: str) -> None:
        self.error(f"ExpL has no {loop} loop", help=_ADVICE)
        self.recovering = True
        self.advance()

    def _for_head(self, first: int) -> None:
        """`(…; …; …)`, or else the rest of the line, as in `for i = 1 to 3 do`."""
        depth, is_bracketed = 0, self.token.kind == "("
        while self.token.kind not in ("do", "{", "end") and not self.at_boundary():
            if self.token.starts_line and not (depth and self.previous.kind in (";", "(")):
                break
            kind = self.advance().kind
            if kind == "(":
                depth += 1
            elif kind == ")":
                depth -= 1
            if is_bracketed and depth == 0:
                break
        self.mark_skipped(first)
        self.accept("do")

    def _mark_loop_end(self, word: str) -> bool:
        """Find the `word` that ends the loop which starts here. A `while` with a `do` is not one."""
        depth = 0
        for at in range(self.index + 1, len(self.tokens)):
            token = self.tokens[at]
            is_loop = token.kind == "while" and self.ahead.clause_end(at + 1) == "do"
            if is_loop:
                depth += 1
            elif token.kind == "endwhile":
                depth -= 1
            if depth < 0 or at in self.ahead.boundaries or at > self.index + 2000:
                break
            if token.text.lower() == word and not is_loop and not depth and at not in self.loop_ends:
                self.loop_ends.add(at)
                return True
        return False
