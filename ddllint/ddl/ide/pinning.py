"""Shows an `ambiguous-context` in the files that it affects, and pins it by a comment or in the config."""

import os
import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ddllint.base.source import Source, display_path
from ddllint.ddl.contexts.context import PRELUDE
from ddllint.ddl.contexts.pinning import config_entries
from ddllint.lint.editor.document import Document, Snapshot
from ddllint.lint.editor.records import QuickFix
from ddllint.lint.finding import Edit, Finding, Related
from ddllint.workspace.config import Config
from ddllint.workspace.roots import Alternative, Choice, Root

AMBIGUOUS = "ambiguous-context"


def mirrored_ambiguities(document: Document, findings: Sequence[Finding]) -> Iterator[Finding]:
    """An ambiguity is reported in the schema, which whoever edits the data may never open."""
    for finding in findings:
        if finding.rule == AMBIGUOUS and _reported(finding, document.project.ambiguities(document.path)):
            related = Related(finding.span, "the candidate that was chosen"), *finding.related
            yield replace(finding, span=document.source.line_span(1), label=None, related=related)


def pins(document: Document, finding: Finding) -> Iterator[QuickFix]:
    """A fix for each candidate. In a data file it pins that file; in a schema, all its users."""
    if finding.rule != AMBIGUOUS:
        return
    for chosen, roots in _roots_by_candidate(document, finding).items():
        what = "the prelude" if chosen.role == PRELUDE else f"`{chosen.role}` to"
        title = f"Pin {what} `{display_path(chosen.folder or chosen.path, document.project.workspace.root)}`"
        is_own = chosen.role == PRELUDE and [root.path for root in roots] == [document.path]
        if is_own and (edit := prelude_comment(document.source, roots[0])):
            yield QuickFix(title, [edit])
        elif fix := _config_fix(f"{title} in the config", document.snapshot, roots):
            yield fix


def _reported(finding: Finding, ambiguities: list[Alternative]) -> Choice | None:
    """The inferred choice that a finding is about, if it is one of these."""
    named = {place.span.source.path for place in finding.related} | {finding.span.source.path}
    return next((item.taken for item in ambiguities if {item.taken.path, item.other.path} <= named), None)


def _roots_by_candidate(document: Document, finding: Finding) -> dict[Choice, list[Root]]:
    """The affected roots, as they would be with each candidate."""
    project = document.project
    by_candidate: dict[Choice, list[Root]] = {}
    for path in project.all_roots(document.path):
        ambiguities = project.ambiguities(path)
        if taken := _reported(finding, ambiguities):
            others = [item.other for item in ambiguities if item.taken == taken]
            for chosen in dict.fromkeys([taken, *others]):
                choices = tuple(chosen if one == taken else one for one in project.root(path).choices)
                by_candidate.setdefault(chosen, []).append(Root(path, choices=choices))
    return by_candidate


def prelude_comment(source: Source, root: Root) -> Edit | None:
    folder = os.path.dirname(root.path)
    names = [display_path(choice.path, folder) for choice in root.choices if choice.role == PRELUDE]
    comment = _with_line_ends_of(source, f"// ddllint: prelude={', '.join(names)}\n")
    return None if any("," in name for name in names) else Edit(source.span(0, 0), comment)


def _config_fix(title: str, snapshot: Snapshot, roots: list[Root]) -> QuickFix | None:
    """None if the entries cannot be appended to one of the configs."""
    by_path: dict[str, tuple[Config, list[Root]]] = {}
    for root in roots:
        config = snapshot.project(root.path).workspace.config_of(root.path)
        path = config.path or os.path.join(config.root, "ddllint.toml")
        by_path.setdefault(path, (config, []))[1].append(root)
    edits = []
    for path, (config, own) in by_path.items():
        edit = _append_entries(snapshot, config._replace(path=path), own)
        # A config that exists and is not in use is broken, or switched off.
        if edit is None or (config.path is None and os.path.lexists(path)):
            return None
        edits.append(edit)
    return QuickFix(title, edits, [path for path, (config, _) in by_path.items() if config.path is None])


def _append_entries(snapshot: Snapshot, config: Config, roots: list[Root]) -> Edit | None:
    assert config.path is not None
    # The patterns must match no other file.
    others = set(snapshot.project(config.path).workspace.sources) - {root.path for root in roots}
    entries = config_entries([*roots, *map(Root, sorted(others))], config)
    found = snapshot.files.read(config.path)
    source = found if isinstance(found, Source) else Source(config.path, b"")
    text = _with_line_ends_of(source, f"\n{entries}" if source.text else entries)
    try:
        tomllib.loads(source.text + text)
    except tomllib.TOMLDecodeError:
        return None
    return Edit(source.span(len(source.text), len(source.text)), text)


def _with_line_ends_of(source: Source, text: str) -> str:
    line_end = re.search(r"\r\n?|\n", source.text)
    return text.replace("\n", line_end[0]) if line_end else text
