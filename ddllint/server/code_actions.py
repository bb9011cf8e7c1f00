"""Quick fixes, suppressions and "fix all"."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from lsprotocol import types as lsp

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.base.terminal import printable
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.editing.fixing import fix
from ddllint.checking.editing.head_veto import without_vetoed_fixes
from ddllint.checking.run.subject import Subject
from ddllint.lint.editor.records import QuickFix
from ddllint.lint.finding import Edit, Finding
from ddllint.lint.suppression_edits import Suppressor
from ddllint.server.buffers import BOM, Buffer
from ddllint.server.edits import Change, to_change
from ddllint.server.findings import own_findings
from ddllint.server.snapshot import Snapshot
from ddllint.server.translation import to_diagnostic, to_range
from ddllint.workspace.files import Files

_FIX_ALL = "source.fixAll.ddllint"
KINDS = [lsp.CodeActionKind.QuickFix, _FIX_ALL]
# For editors that take no edits in an action: it has the server ask them to make the edit.
APPLY_EDIT = "ddllint.applyEdit"


class _Offer(NamedTuple):
    """A fix to offer. It is for the whole file if it has no finding."""

    fix: QuickFix
    finding: Finding | None = None
    is_preferred: bool = False


def code_actions(
    snapshot: Snapshot, buffer: Buffer, params: lsp.CodeActionParams
) -> list[lsp.CodeAction] | list[lsp.Command]:
    context = params.context
    offers: list[_Offer] = []
    if _is_requested(lsp.CodeActionKind.QuickFix.value, context):
        offers += _quick_fixes(snapshot, buffer, _findings_at(snapshot, buffer, params))
    # Editors ask at every move of the cursor, and then show no action on the whole file.
    is_unprompted = not context.only and context.trigger_kind == lsp.CodeActionTriggerKind.Automatic
    if _is_requested(_FIX_ALL, context) and not is_unprompted:
        offers += _fix_all(snapshot, buffer)
    return _in_supported_form(snapshot, list(_allowed(snapshot, buffer, offers)))


def _is_requested(kind: str, context: lsp.CodeActionContext) -> bool:
    return not context.only or any(not only or f"{kind}.".startswith(only + ".") for only in context.only)


def _allowed(snapshot: Snapshot, buffer: Buffer, offers: list[_Offer]) -> Iterator[tuple[_Offer, Change]]:
    """Leave out the offers that would edit a file that is not the user's, or that has changed on disk."""
    if document := snapshot.document(buffer.path):
        for offer in offers:
            with suppress(UsageError):
                yield offer, to_change(snapshot, document, offer.fix.edits, offer.fix.new_files)


def _in_supported_form(
    snapshot: Snapshot, offers: list[tuple[_Offer, Change]]
) -> list[lsp.CodeAction] | list[lsp.Command]:
    client = snapshot.state.client
    if not client.has("text_document.code_action.code_action_literal_support"):
        usable = offers if client.has("workspace.apply_edit") else []
        return [
            lsp.Command(printable(offer.fix.title), APPLY_EDIT, arguments=list(change))
            for offer, change in usable
        ]
    can_prefer = client.has("text_document.code_action.is_preferred_support")
    return [
        lsp.CodeAction(
            printable(fix.title),
            lsp.CodeActionKind.QuickFix if finding else _FIX_ALL,
            [to_diagnostic(snapshot, finding)] if finding else None,
            is_preferred if finding and can_prefer else None,
            edit=change.edit,
        )
        for (fix, finding, is_preferred), change in offers
    ]


def _findings_at(snapshot: Snapshot, buffer: Buffer, params: lsp.CodeActionParams) -> list[Finding]:
    def found(roots: list[str]) -> list[Finding]:
        findings = own_findings(snapshot, buffer, roots)
        return [finding for finding in findings if _overlap(to_range(snapshot, finding.span), params.range)]

    # A fix must suit every root, but the others are checked only if there is something to fix.
    if not params.context.diagnostics and not found(snapshot.project(buffer.path).first_roots(buffer.path)):
        return []
    return found(snapshot.project(buffer.path).all_roots(buffer.path))


def _overlap(one: lsp.Range, other: lsp.Range) -> bool:
    return one.start <= other.end and other.start <= one.end


def _quick_fixes(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> Iterator[_Offer]:
    support, document = snapshot.editor_support(buffer.path), snapshot.document(buffer.path)
    can_create = snapshot.state.client.lists("workspace.workspace_edit.resource_operations", "create")
    for finding in _without_vetoed_fixes(snapshot, buffer, findings):
        if own := finding.fix:
            edits = _remove_bom(buffer, finding.span.source) if own.to_utf8 else own.edits
            if edits:
                yield _Offer(QuickFix(own.title, edits), finding, own.safe)
        if document is None:
            continue
        for extra in support.quick_fixes(document, finding):
            if can_create or not extra.new_files:
                yield _Offer(extra, finding)
    yield from _suppressions(snapshot, buffer, findings)


def _without_vetoed_fixes(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> list[Finding]:
    """Naming the fields of a list that has shifted since `HEAD` would hide the shift for good."""
    if not any(finding.fix and snapshot.registry.rules[finding.rule].fix_compares for finding in findings):
        return findings
    files = Files(snapshot.files.overlays, snapshot.files)
    session = snapshot.project(buffer.path).session.with_files(files, [buffer.path])
    return without_vetoed_fixes(session, findings)


def _remove_bom(buffer: Buffer, source: Source) -> list[Edit]:
    """Deletes the byte-order mark, which lies before offset 0. No edit can if the editor hides it."""
    return [Edit(source.span(-len(BOM), 0), "")] if buffer.text.startswith(BOM) else []


def _suppressions(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> Iterator[_Offer]:
    if not findings:
        return
    language = snapshot.project(buffer.path).session.language_of(buffer.path)
    suppressor = Suppressor(findings[0].span.source, language, snapshot.registry.rules)
    # Each rule has actions of its own, since the user may accept only one of those on a line.
    for rule in dict.fromkeys(finding.rule for finding in findings):
        for edit, silenced, is_for_file in suppressor.edits(one for one in findings if one.rule == rule):
            title = f"Ignore `{rule}` {'in this file' if is_for_file else 'on this line'}"
            yield _Offer(QuickFix(title, [edit]), silenced[-1])


def _fix_all(snapshot: Snapshot, buffer: Buffer) -> Iterator[_Offer]:
    """What `ddllint check --fix` would make of this file."""
    findings = own_findings(snapshot, buffer, snapshot.project(buffer.path).first_roots(buffer.path))
    if not any(finding.fix and finding.fix.safe for finding in findings):
        return
    files, real = Files(snapshot.files.overlays, snapshot.files), snapshot.files.real(buffer.path)
    session = snapshot.project(buffer.path).session.with_files(files, [buffer.path])
    try:
        edited = fix(Subject(session), unsafe=False, only=real, baselines=Baselines()).edited_files.get(real)
    except UsageError:  # The baseline cannot be read, which the user has been told.
        return
    if edited is None:
        return
    before, after = edited.original, Source(real, edited.data)
    edits = [] if after.mark else _remove_bom(buffer, before)
    if after.text != before.text:
        edits.append(_difference(before, after.text))
    if edits:
        yield _Offer(QuickFix("Apply all safe fixes", edits))


def _difference(source: Source, text: str) -> Edit:
    """One edit, over the lines from the first that differs to the last."""
    old, new = source.text.splitlines(keepends=True), text.splitlines(keepends=True)
    head = _common_prefix(old, new)
    tail = _common_prefix(old[head:][::-1], new[head:][::-1])
    start, end = sum(map(len, old[:head])), sum(map(len, old[: len(old) - tail]))
    return Edit(source.span(start, end), "".join(new[head : len(new) - tail]))


def _common_prefix(old: list[str], new: list[str]) -> int:
    """How many lines at the start are the same."""
    count = min(len(old), len(new))
    return next((index for index in range(count) if old[index] != new[index]), count)
