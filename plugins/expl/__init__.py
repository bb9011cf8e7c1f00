"""ExpL, the teaching language of a compiler course, as a second language for ddllint.

Every run imports this module, so it imports the parser, the checker and the rules only for an ExpL file.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ddllint.plugin import BaseProgram, Language, RuleClass, Source, Span, hookimpl

if TYPE_CHECKING:
    from ddllint.plugin.editor import SymbolSupport


class Expl(Language):
    name = "expl"
    suffixes = (".expl", ".oexpl")

    def recognizes(self, source: Source) -> bool:
        if not re.search(r"(?i)begin|enddecl|(read|write)\s*\(", source.text):
            return False
        from .syntax.recognition import is_expl

        return is_expl(source.text)

    def analyze(self, source: Source) -> BaseProgram:
        from .analysis import ExplProgram

        with self.room_to_work():
            return ExplProgram(source)

    def editor_support(self) -> SymbolSupport:
        from .ide.support import ExplEditorSupport

        return ExplEditorSupport()

    def comments(self, source: Source) -> Iterable[Span]:
        from .syntax.lexer import comments

        return [source.span(start, end) for start, end in comments(source.text)]

    def item_after(self, source: Source, offset: int) -> Span | None:
        from .analysis import item_after

        with self.room_to_work():
            return item_after(source, offset)


@hookimpl
def ddllint_languages() -> Iterable[Language]:
    return [Expl()]


@hookimpl
def ddllint_rules(language: str) -> Iterable[RuleClass]:
    if language != "expl":
        return []
    from .rules import RULES

    return RULES
