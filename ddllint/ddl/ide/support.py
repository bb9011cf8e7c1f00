"""DDL's implementation of `EditorSupport`. A new feature is a module beside this one, and a method here."""

from collections.abc import Iterable, Sequence

from ddllint.base.source import Span
from ddllint.ddl.contexts.outline import outline as scan
from ddllint.ddl.ide import completion, navigation, pinning
from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.ide.file_renames import rename_files
from ddllint.ddl.ide.folding import folds
from ddllint.ddl.ide.hover import hover
from ddllint.ddl.ide.inlay_hints import inlay_hints
from ddllint.ddl.ide.outline import outline, parse_outline
from ddllint.ddl.ide.rename.renaming import renamable_name, rename
from ddllint.ddl.ide.semantic_tokens import semantic_tokens
from ddllint.ddl.ide.signature_help import signature
from ddllint.lint.editor import records
from ddllint.lint.editor.document import Document
from ddllint.lint.editor.moves import Moves
from ddllint.lint.editor.support import EditorSupport
from ddllint.lint.finding import Finding


def _parsed(document: Document) -> DdlDocument:
    return DdlDocument(document.snapshot, document.path, document.source)


class DdlEditorSupport(EditorSupport):
    code_block_tag = "ddl"
    scope_separator = "#"
    completion_triggers = ".#>"
    signature_triggers = "{,"
    signature_retriggers = "}"
    # An ambiguous context is pinned instead.
    unsuppressible_rules = frozenset([pinning.AMBIGUOUS])

    def definitions(self, document: Document, offset: int) -> Iterable[Span]:
        return navigation.definitions(_parsed(document), offset)

    def type_definitions(self, document: Document, offset: int) -> Iterable[Span]:
        return navigation.type_definitions(_parsed(document), offset)

    def references(self, document: Document, offset: int) -> Iterable[records.Reference]:
        return navigation.references(_parsed(document), offset)

    def highlights(self, document: Document, offset: int) -> Iterable[records.Reference]:
        return navigation.highlights(_parsed(document), offset)

    def hover(self, document: Document, offset: int) -> records.Hover | None:
        return hover(_parsed(document), offset)

    def completions(self, document: Document, offset: int) -> Iterable[records.Completion]:
        return completion.completions(_parsed(document), offset)

    def is_trigger(self, document: Document, offset: int) -> bool:
        return completion.is_trigger(_parsed(document), offset)

    def signature(self, document: Document, offset: int) -> records.Signature | None:
        return signature(_parsed(document), offset)

    def renamable_name(self, document: Document, offset: int) -> Span | None:
        return renamable_name(_parsed(document), offset)

    def rename(self, document: Document, offset: int, new_name: str) -> records.Renaming:
        return rename(_parsed(document), offset, new_name)

    def rename_files(self, roots: Sequence[Document], moves: Moves) -> records.Renaming:
        return rename_files(roots, moves)

    def outline(self, document: Document) -> Sequence[records.Symbol]:
        return outline(_parsed(document).tree)

    def workspace_symbols(self, document: Document) -> Sequence[records.Symbol]:
        return document.snapshot.files.derived(document.source, parse_outline)

    def inlay_hints(self, document: Document, span: Span) -> Iterable[records.InlayHint]:
        return inlay_hints(_parsed(document), span)

    def semantic_tokens(self, document: Document, span: Span | None) -> Iterable[records.SemanticToken]:
        return semantic_tokens(_parsed(document), span)

    def folds(self, document: Document) -> Iterable[records.Fold]:
        return folds(_parsed(document))

    def links(self, document: Document) -> Iterable[records.Link]:
        return navigation.links(_parsed(document))

    def quick_fixes(self, document: Document, finding: Finding) -> Iterable[records.QuickFix]:
        return pinning.pins(document, finding)

    def mirrored_findings(self, document: Document, findings: Sequence[Finding]) -> Iterable[Finding]:
        return pinning.mirrored_ambiguities(document, findings)

    def unused_code_rule(self, document: Document) -> str | None:
        # Without entry points every constant is one, so only a type can be unused.
        has_entry_points = document.project.workspace.config_of(document.path).entry_points is not None
        may_find_any = has_entry_points or document.snapshot.files.derived(document.source, scan).types
        return "unused-definition" if may_find_any else None
