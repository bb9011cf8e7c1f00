"""Quick fixes, suppressions and "fix all"."""

from collections.abc import Iterator

from lsprotocol import types as lsp

from ddllint.base.source import Source
from ddllint.base.terminal import printable
from ddllint.checking.fixing import fix
from ddllint.lint.finding import Edit, Finding, Severity
from ddllint.server.buffers import MARK, Buffer
from ddllint.server.client import Client
from ddllint.server.findings import diagnostic, own_findings
from ddllint.server.pinning import AMBIGUOUS, pins
from ddllint.server.snapshot import Snapshot
from ddllint.server.suppressing import Suppressor
from ddllint.workspace.files import Files

_FIX_ALL = "source.fixAll.ddllint"
KINDS = [lsp.CodeActionKind.QuickFix, _FIX_ALL]
# For editors that take no edits in an action: it has the server ask them to make the edit.
APPLY_EDIT = "ddllint.applyEdit"


def code_actions(
    snapshot: Snapshot, buffer: Buffer, params: lsp.CodeActionParams
) -> list[lsp.CodeAction] | list[lsp.Command]:
    context = params.context
    actions: list[lsp.CodeAction] = []
    if _is_asked_for(lsp.CodeActionKind.QuickFix.value, context):
        actions += _quick_fixes(snapshot, buffer, _findings_at(snapshot, buffer, params))
    # Editors ask at every move of the cursor, and then show no action on the whole file.
    is_unprompted = not context.only and context.trigger_kind == lsp.CodeActionTriggerKind.Automatic
    if _is_asked_for(_FIX_ALL, context) and not is_unprompted:
        actions += _fix_all(snapshot, buffer)
    return _as_understood(snapshot.state.client, actions)


def _is_asked_for(kind: str, context: lsp.CodeActionContext) -> bool:
    return not context.only or any(not only or f"{kind}.".startswith(only + ".") for only in context.only)


def _as_understood(client: Client, actions: list[lsp.CodeAction]) -> list[lsp.CodeAction] | list[lsp.Command]:
    if not client.has("text_document.code_action.code_action_literal_support"):
        usable = actions if client.has("workspace.apply_edit") else []
        return [lsp.Command(action.title, APPLY_EDIT, arguments=[action.edit]) for action in usable]
    if not client.has("text_document.code_action.is_preferred_support"):
        for action in actions:
            action.is_preferred = None
    return actions


def _findings_at(snapshot: Snapshot, buffer: Buffer, params: lsp.CodeActionParams) -> list[Finding]:
    def found(roots: list[str]) -> list[Finding]:
        findings = own_findings(snapshot, buffer, roots)
        return [finding for finding in findings if _meet(snapshot.range(finding.span), params.range)]

    # Every root has a say in a fix, but is heard only if there is something to fix.
    if not params.context.diagnostics and not found(snapshot.project(buffer.path).first_roots(buffer.path)):
        return []
    return found(snapshot.project(buffer.path).all_roots(buffer.path))


def _meet(one: lsp.Range, other: lsp.Range) -> bool:
    return one.start <= other.end and other.start <= one.end


def _quick_fixes(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> Iterator[lsp.CodeAction]:
    for finding in findings:
        if finding.fix and (edits := _fix_edits(snapshot, buffer, finding)):
            edit = lsp.WorkspaceEdit({buffer.uri: edits})
            yield _quick_fix(snapshot, finding, finding.fix.title, edit, finding.fix.safe)
        for title, edit in pins(snapshot, buffer, finding) if finding.rule == AMBIGUOUS else ():
            yield _quick_fix(snapshot, finding, title, edit)
    yield from _suppressions(snapshot, buffer, findings)


def _quick_fix(
    snapshot: Snapshot, finding: Finding, title: str, edit: lsp.WorkspaceEdit, preferred: bool = False
) -> lsp.CodeAction:
    diagnostics = [diagnostic(snapshot, finding)]
    return lsp.CodeAction(printable(title), lsp.CodeActionKind.QuickFix, diagnostics, preferred, edit=edit)


def _text_edit(snapshot: Snapshot, edit: Edit) -> lsp.TextEdit:
    return lsp.TextEdit(snapshot.range(edit.span), edit.text)


def _fix_edits(snapshot: Snapshot, buffer: Buffer, finding: Finding) -> list[lsp.TextEdit]:
    assert finding.fix is not None
    if finding.fix.to_utf8:
        return _without_mark(snapshot, buffer, finding.span.source)
    return [_text_edit(snapshot, edit) for edit in finding.fix.edits]


def _without_mark(snapshot: Snapshot, buffer: Buffer, source: Source) -> list[lsp.TextEdit]:
    """Where the editor hides the mark, it is a setting of the editor, which no edit can change."""
    is_shown = buffer.text.startswith(MARK)
    return [lsp.TextEdit(snapshot.positions(source).range(-len(MARK), 0), "")] if is_shown else []


def _suppressions(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> Iterator[lsp.CodeAction]:
    """An ambiguous context is for pinning. After a syntax error, a comment may not be one at all."""
    rules, language = snapshot.registry.rules, snapshot.project(buffer.path).session.language_of(buffer.path)
    wanted = {
        (finding.line, finding.rule): finding
        for finding in findings
        if finding.rule != AMBIGUOUS
        and (rules[finding.rule].family != "syntax" or finding.severity is not Severity.ERROR)
    }
    suppressor = None
    for finding in wanted.values():
        suppressor = suppressor or Suppressor(finding.span.source, language)
        if edit := suppressor.edit(finding):
            change = lsp.WorkspaceEdit({buffer.uri: [_text_edit(snapshot, edit)]})
            yield _quick_fix(snapshot, finding, f"Ignore `{finding.rule}` on this line", change)


def _fix_all(snapshot: Snapshot, buffer: Buffer) -> Iterator[lsp.CodeAction]:
    """What `ddllint check --fix` would make of this file."""
    findings = own_findings(snapshot, buffer, snapshot.project(buffer.path).first_roots(buffer.path))
    if not any(finding.fix and finding.fix.safe for finding in findings):
        return
    files, real = Files(snapshot.files.overlays, snapshot.files), snapshot.files.real(buffer.path)
    session = snapshot.project(buffer.path).session.with_files(files, [buffer.path])
    repair = fix(session, unsafe=False, only=real).repairs.get(real)
    if repair is None:
        return
    before, after = repair.original, Source(real, repair.data)
    edits = [] if after.mark else _without_mark(snapshot, buffer, before)
    if after.text != before.text:
        edits.append(_text_edit(snapshot, _difference(before, after.text)))
    if edits:
        yield lsp.CodeAction("Apply all safe fixes", _FIX_ALL, edit=lsp.WorkspaceEdit({buffer.uri: edits}))


def _difference(source: Source, text: str) -> Edit:
    """One edit, over the lines from the first that differs to the last."""
    old, new = source.text.splitlines(keepends=True), text.splitlines(keepends=True)
    head = _alike(old, new)
    tail = _alike(old[head:][::-1], new[head:][::-1])
    start, end = sum(map(len, old[:head])), sum(map(len, old[: len(old) - tail]))
    return Edit(source.span(start, end), "".join(new[head : len(new) - tail]))


def _alike(old: list[str], new: list[str]) -> int:
    """How many lines at the start are the same."""
    count = min(len(old), len(new))
    return next((index for index in range(count) if old[index] != new[index]), count)
