"""Renames a definition, and checks the preconditions that need no evaluation."""

import re
from fnmatch import fnmatchcase
from itertools import chain

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span
from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.ide.occurrences import occurrences
from ddllint.ddl.ide.rename.sites import RenameSites, uses_in
from ddllint.ddl.ide.rename.verification import RenameCheck
from ddllint.ddl.semantics.definitions import Field, Scope
from ddllint.ddl.semantics.scope_index import Target, kind_of
from ddllint.ddl.syntax.parser import parse
from ddllint.ddl.syntax.tokens import KEYWORDS
from ddllint.lint.editor.document import Document
from ddllint.lint.editor.records import Renaming
from ddllint.lint.finding import Edit
from ddllint.workspace.config import Config
from ddllint.workspace.roots import Alternative

_WORD = re.compile(r"\??(\w+)")
_NOT_UTF_8 = re.compile(r"[\udc80-\udcff]")


def rename(document: DdlDocument, offset: int, new: str) -> Renaming:
    # Not every editor reports changes on disk, and edits to outdated text would corrupt the file.
    document = document.in_snapshot(document.snapshot.with_contents({}))
    span = renamable_name(document, offset)
    if span is None:
        raise UsageError("There is no constant, type, scope or field here to rename.")
    if new == span.text:
        return Renaming([])
    try:
        _require_valid(new)
        sites = RenameSites(document, span)
        ambiguities = _verify(document, sites, new).new_ambiguities()
    except UsageError as reason:
        raise UsageError(f"Cannot rename `{span.text}` to `{new}`: {reason}.") from None
    spans = sorted(sites.spans, key=lambda site: (site.source.path, site.start))
    return Renaming(
        [Edit(site, new) for site in spans], _ambiguity_warning(sites, ambiguities) if ambiguities else None
    )


def _ambiguity_warning(sites: RenameSites, ambiguities: dict[str, Alternative]) -> str:
    root, alternative = next(iter(ambiguities.items()))
    user, taken, other = map(sites.relative, (root, alternative.taken.path, alternative.other.path))
    more = f" There are {len(ambiguities)} such files." if len(ambiguities) > 1 else ""
    return (
        f"the rename assumes that {user} uses {taken}, though {other} fits it too.{more} "
        "If that is wrong, undo it and pin the context first."
    )


def renamable_name(document: DdlDocument, offset: int) -> Span | None:
    source = document.source
    line = source.line_span(source.position(offset)[0])
    words = _WORD.finditer(source.text, line.start, line.end)
    word = next((word for word in words if word.start() <= offset <= word.end()), None)
    if word is None:
        return None
    span = source.span(*word.span(1))
    found = (item for program in document.indexes(True) for item in occurrences(program, [span.text], source))
    return span if any(item.span == span and (item.targets or item.is_late) for item in found) else None


def _verify(document: DdlDocument, sites: RenameSites, new: str) -> RenameCheck:
    document.require_editable({span.source.path for span in sites.spans})
    _require_no_hidden_uses(sites)
    _require_utf_8(document, sites)
    for use in chain.from_iterable(sites.spans.values()):
        if not use.occurrence.declares:
            continue
        config = document.snapshot.project(use.root).workspace.config_of(use.root)
        for target in use.occurrence.targets:
            _require_no_conflict(sites, target, new)
            _require_entry_point_kept(config, target, new)
    verification = RenameCheck(document, sites, new)
    verification.check()
    if sites.is_field and _is_a_field(sites, new):
        # A copy pairs fields by name, and may lose one pair and gain another. An unused name shows the loss.
        RenameCheck(document, sites, _unused_field_name(sites, new)).check_copies()
    return verification


def _require_valid(name: str) -> None:
    if name in KEYWORDS:
        raise UsageError("that is a keyword")
    if not (name.isascii() and name.isidentifier()):
        raise UsageError("a name has only Latin letters, digits and `_`, and does not start with a digit")
    for problem in parse(Source("", f"int {name} = 0;".encode())).problems:
        raise UsageError(f"that is not a valid name: {problem.message}")


def _require_no_hidden_uses(sites: RenameSites) -> None:
    """A use may hide in broken text, or be of a type from a file that is missing."""
    word, is_field = re.compile(rf"\b{sites.name}\b"), sites.is_field
    for root, program in sites.programs.items():
        for tree in program.model.units:
            errors = [problem for problem in tree.problems if not problem.certain]
            matches = (tree.source.span(*match.span()) for match in word.finditer(tree.source.text))
            if errors and any(span not in sites.spans for span in matches):
                place = sites.where(tree.source.span(errors[0].start, errors[0].end))
                raise UsageError(f"the syntax error at {place} may hide a use of it")
        if not program.model.has_gaps:
            continue
        for use in uses_in(root, program, [sites.name]):
            if not use.declarations and not use.occurrence.is_late and use.occurrence.is_step == is_field:
                place = sites.where(use.occurrence.span)
                raise UsageError(
                    f"a part of {sites.relative(root)} is missing, so the name at {place} is unknown"
                )


def _require_utf_8(document: DdlDocument, sites: RenameSites) -> None:
    """An editor would open the file as UTF-8, and save it with each such byte replaced."""
    sources = {span.source for span in sites.spans}
    if names := sorted(sites.relative(source.path) for source in sources if is_misread(document, source)):
        raise UsageError(
            f"the editor could corrupt what is not UTF-8; first open {', '.join(names)} in the right encoding"
        )


def is_misread(document: Document, source: Source) -> bool:
    """Whether a file is not UTF-8, though the editor takes it for that, or would on opening it."""
    if document.snapshot.is_open(source.path) and "\ufffd" in source.text:
        saved = document.snapshot.files.disk.read(source.path)
        source = Source(source.path, saved) if isinstance(saved, bytes) else source
    return bool(_NOT_UTF_8.search(source.text))


def _is_a_field(sites: RenameSites, name: str) -> bool:
    structs = (struct for program in sites.programs.values() for struct in program.model.structs)
    return any(name in struct.positions for struct in structs)


def _unused_field_name(sites: RenameSites, name: str) -> str:
    while _is_a_field(sites, name):
        name += "_"
    return name


def _require_no_conflict(sites: RenameSites, target: Target, new: str) -> None:
    existing: Target | None
    if isinstance(target, Field):
        existing = next((field for field in target.struct.fields if field.short_name == new), None)
    else:
        scope = target.parent if isinstance(target, Scope) else target.scope
        existing = scope and (scope.constants.get(new) or scope.types.get(new) or scope.scopes.get(new))
    if existing is not None:
        raise UsageError(f"the name is taken by the {kind_of(existing)} at {sites.where(existing.span)}")


def _require_entry_point_kept(config: Config, target: Target, new: str) -> None:
    """Refuse to rename an entry point, since the program that reads the file looks it up by name."""
    renamed = target.name.removesuffix(target.short_name) + new
    for written in config.entry_points or ():
        parts = f"#{written.removeprefix('#')}".split("#")
        pattern = "#".join(parts[: target.name.count("#") + 1])
        if fnmatchcase(target.name, pattern) and not fnmatchcase(renamed, pattern):
            raise UsageError(f"the config's `entry-points` has `{written}`; change that first")
