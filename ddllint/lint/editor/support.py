"""The editor features that a language may offer."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from ddllint.base.errors import UsageError
from ddllint.base.source import Span
from ddllint.lint.editor.document import Document
from ddllint.lint.editor.moves import Moves
from ddllint.lint.editor.records import (
    Completion,
    Fold,
    Hover,
    InlayHint,
    Link,
    QuickFix,
    Reference,
    Renaming,
    SemanticToken,
    Signature,
    Symbol,
)
from ddllint.lint.finding import Finding


class EditorSupport:
    """What `Language.editor_support` returns. A feature that is not overridden finds nothing.

    Offsets count the characters of `document.source.text`. Lists of locations may be in any order and
    have duplicates. `SymbolSupport` derives the common features from a list of symbols.
    """

    # The language tag of code blocks in a hover.
    code_block_tag: ClassVar[str] = ""
    # It joins the names of nested symbols.
    scope_separator: ClassVar[str] = "."
    # The characters that open completion or signature help, and those that update an open signature help.
    completion_triggers: ClassVar[str] = ""
    signature_triggers: ClassVar[str] = ""
    signature_retriggers: ClassVar[str] = ""
    # The rules for which no suppression comment is offered.
    unsuppressible_rules: ClassVar[frozenset[str]] = frozenset()

    def definitions(self, document: Document, offset: int) -> Iterable[Span]:
        return ()

    def type_definitions(self, document: Document, offset: int) -> Iterable[Span]:
        return ()

    def references(self, document: Document, offset: int) -> Iterable[Reference]:
        """The occurrences, in all files, of the symbol at the cursor."""
        return ()

    def highlights(self, document: Document, offset: int) -> Iterable[Reference]:
        """The occurrences, in this document, of the symbol at the cursor."""
        return ()

    def hover(self, document: Document, offset: int) -> Hover | None:
        return None

    def outline(self, document: Document) -> Sequence[Symbol]:
        return ()

    def workspace_symbols(self, document: Document) -> Sequence[Symbol]:
        """The outline of a file that need not be open. It is requested for every file of the workspace."""
        return self.outline(document)

    def completions(self, document: Document, offset: int) -> Iterable[Completion]:
        """Everything that fits at the cursor, the best first. The editor filters it by what is typed."""
        return ()

    def is_trigger(self, document: Document, offset: int) -> bool:
        """Whether one of `completion_triggers`, just typed here, should open the list of completions."""
        return True

    def signature(self, document: Document, offset: int) -> Signature | None:
        return None

    def inlay_hints(self, document: Document, span: Span) -> Iterable[InlayHint]:
        return ()

    def semantic_tokens(self, document: Document, span: Span | None) -> Iterable[SemanticToken] | None:
        """The tokens of a span or of the whole file, in order. None leaves highlighting to the editor."""
        return None

    def folds(self, document: Document) -> Iterable[Fold] | None:
        """The most important first, since editors have a limit. None leaves folding to the editor."""
        return None

    def links(self, document: Document) -> Iterable[Link]:
        return ()

    def renamable_name(self, document: Document, offset: int) -> Span | None:
        return None

    def rename(self, document: Document, offset: int, new_name: str) -> Renaming:
        """Raises `UsageError` with the reason if the rename is refused."""
        raise UsageError("Renaming is not supported for this language.")

    def rename_files(self, roots: Sequence[Document], moves: Moves) -> Renaming:
        """The edits to make before files are renamed. `roots` are all those in this language."""
        return Renaming(())

    def quick_fixes(self, document: Document, finding: Finding) -> Iterable[QuickFix]:
        """The fixes to offer in addition to the finding's own."""
        return ()

    def mirrored_findings(self, document: Document, findings: Sequence[Finding]) -> Iterable[Finding]:
        """Of a root's findings in other files, those to show in the root too, relocated there."""
        return ()

    def unused_code_rule(self, document: Document) -> str | None:
        """The rule whose findings are faded even if it is not selected. None if it could find nothing."""
        return None
