"""The ways to settle an `ambiguous-context`: a comment in the file, or an entry in the config."""

import os
import re
import tomllib
from collections.abc import Iterator

from lsprotocol import types as lsp

from ddllint.base.source import Source, display_path
from ddllint.checking.results import RootResult
from ddllint.ddl.contexts.context import PRELUDE
from ddllint.ddl.contexts.pinning import config_entries
from ddllint.lint.finding import Finding
from ddllint.server.buffers import Buffer
from ddllint.server.snapshot import Snapshot
from ddllint.workspace.config import Config
from ddllint.workspace.roots import Choice, Root

AMBIGUOUS = "ambiguous-context"


def doubted(finding: Finding, result: RootResult) -> Choice | None:
    """The guess of a root that a finding is about, if any."""
    named = {place.span.source.path for place in finding.related} | {finding.span.source.path}
    choices = (
        alternative.taken
        for alternative in result.ambiguities
        if {alternative.taken.path, alternative.other.path} <= named
    )
    return next(choices, None) if finding.rule == AMBIGUOUS else None


def pins(snapshot: Snapshot, buffer: Buffer, finding: Finding) -> Iterator[tuple[str, lsp.WorkspaceEdit]]:
    """A title and an edit for each candidate. In a data file they pin that file; in a schema, its users."""
    project = snapshot.project(buffer.path)
    results = [project.result(root) for root in project.all_roots(buffer.path)]
    users = [(result, guess) for result in results if (guess := doubted(finding, result))]
    by_candidate: dict[Choice, list[Root]] = {}
    for result, taken in users:
        for chosen in dict.fromkeys(
            [taken, *(alternative.other for alternative in result.ambiguities if alternative.taken == taken)]
        ):
            choices = tuple(chosen if guess == taken else guess for guess in result.root.choices)
            by_candidate.setdefault(chosen, []).append(Root(result.path, choices=choices))
    for chosen, roots in by_candidate.items():
        what = "the prelude" if chosen.role == PRELUDE else f"`{chosen.role}` to"
        title = f"Pin {what} `{display_path(chosen.folder or chosen.path, project.session.workspace.root)}`"
        is_own = chosen.role == PRELUDE and [root.path for root in roots] == [buffer.path]
        if is_own and (edit := _by_comment(snapshot, buffer, roots[0])):
            yield title, edit
        elif edit := _by_config(snapshot, roots):
            yield f"{title} in the config", edit


def _by_comment(snapshot: Snapshot, buffer: Buffer, root: Root) -> lsp.WorkspaceEdit | None:
    folder, source = os.path.dirname(root.path), snapshot.files.read(root.path)
    names = [display_path(guess.path, folder) for guess in root.choices if guess.role == PRELUDE]
    if not isinstance(source, Source) or any("," in name for name in names):
        return None
    comment = _with_line_ends_of(source, f"// ddllint: prelude={', '.join(names)}\n")
    return lsp.WorkspaceEdit({buffer.uri: [lsp.TextEdit(snapshot.range(source.span(0, 0)), comment)]})


def _by_config(snapshot: Snapshot, roots: list[Root]) -> lsp.WorkspaceEdit | None:
    """None if a config cannot take the entries at its end, or the editor cannot make one that is needed."""
    by_path: dict[str, tuple[Config, list[Root]]] = {}
    for root in roots:
        config = snapshot.project(root.path).session.workspace.config_of(root.path)
        path = config.path or os.path.join(config.root, "ddllint.toml")
        by_path.setdefault(path, (config, []))[1].append(root)
    changes: dict[str, list[lsp.TextEdit]] = {}
    for path, (config, own) in by_path.items():
        edit = _appended(snapshot, config._replace(path=path), own)
        # A config that is there and is not in use is broken, or switched off.
        if edit is None or (config.path is None and os.path.lexists(path)):
            return None
        changes[snapshot.uri(path)] = [edit]
    new = [lsp.CreateFile(snapshot.uri(path)) for path, (config, _) in by_path.items() if config.path is None]
    if not new:
        return lsp.WorkspaceEdit(changes)
    if not snapshot.state.client.lists("workspace.workspace_edit.resource_operations", "create"):
        return None
    edits = [
        lsp.TextDocumentEdit(lsp.OptionalVersionedTextDocumentIdentifier(uri), own)
        for uri, own in changes.items()
    ]
    return lsp.WorkspaceEdit(document_changes=[*new, *edits])


def _appended(snapshot: Snapshot, config: Config, roots: list[Root]) -> lsp.TextEdit | None:
    assert config.path is not None
    # The patterns must match no other file.
    others = set(snapshot.project(config.path).session.workspace.sources) - {root.path for root in roots}
    entries = config_entries([*roots, *map(Root, sorted(others))], config)
    found = snapshot.files.read(config.path)
    source = found if isinstance(found, Source) else Source(config.path, b"")
    text = _with_line_ends_of(source, f"\n{entries}" if source.text else entries)
    try:
        tomllib.loads(source.text + text)
    except tomllib.TOMLDecodeError:
        return None
    return lsp.TextEdit(snapshot.range(source.span(len(source.text), len(source.text))), text)


def _with_line_ends_of(source: Source, text: str) -> str:
    line_end = re.search(r"\r\n?|\n", source.text)
    return text.replace("\n", line_end[0]) if line_end else text
