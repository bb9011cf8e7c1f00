"""Keeps includes, hints and `prelude=` comments pointing at their files when files are renamed or moved."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span, display_path, portable_path, written_path
from ddllint.base.terminal import first_few
from ddllint.ddl.contexts.context import PRELUDE as INFERRED_PRELUDE
from ddllint.ddl.contexts.context import Context, device_of, is_absolute, locate
from ddllint.ddl.contexts.explicit import rule_for
from ddllint.ddl.contexts.index import base_name
from ddllint.ddl.contexts.outline import outline
from ddllint.ddl.ide.pinning import prelude_comment
from ddllint.ddl.ide.rename.renaming import is_misread
from ddllint.ddl.semantics.comments import comments
from ddllint.ddl.syntax.parser import parse
from ddllint.lint.editor.document import Document, Snapshot
from ddllint.lint.editor.moves import Moves
from ddllint.lint.editor.records import Renaming
from ddllint.lint.finding import Edit, Fix
from ddllint.lint.fixes import apply_fixes
from ddllint.workspace.paths import is_within
from ddllint.workspace.roots import Root

# Gives the path that a file or folder will have, which for most is the one that it has.
NewPath = Callable[[str], str]

_SHOWN_PROBLEMS = 5
INCLUDE, HINT, PRELUDE = "include", "hint", "prelude"
# The characters that would end a name early.
_DELIMITERS = {INCLUDE: "<>\r\n", HINT: "<>\r\n", PRELUDE: ',"\r\n'}


class _Mention(NamedTuple):
    """All the places where `source` writes one file name in one `kind` of place, such as an include."""

    source: Source
    kind: str
    name: str


def rename_files(roots: Sequence[Document], moves: Moves) -> Renaming:
    """The editor renames the files in any case, so what cannot be updated is named in the warning."""
    new_path = cache(moves.new_path)
    problems = [problem for root in roots for problem in _config_problems(root, new_path)]
    edits = _renamed_mentions(roots, new_path, problems)
    affected = [root for root in roots if any(new_path(path) != path for path in _root(root).files)]
    if affected:
        after = affected[0].snapshot.with_moves(moves, _edited_files(edits))
        for root in affected:
            try:
                edits += _keep_context(root, after, new_path)
            except UsageError as error:
                problems.append(str(error))
    return Renaming(edits, _warning(list(dict.fromkeys(problems))))


def _warning(problems: list[str]) -> str | None:
    if not problems:
        return None
    return f"not everything follows the rename: {'; '.join(first_few(problems, _SHOWN_PROBLEMS))}"


def _root(document: Document) -> Root:
    return document.project.root(document.path)


def _renamed_mentions(roots: Sequence[Document], new_path: NewPath, problems: list[str]) -> list[Edit]:
    # For each mention, the names that its roots need. None stands for a file that no name can reach.
    needed: dict[_Mention, set[str | None]] = {}
    first_root: dict[_Mention, Document] = {}
    for root in roots:
        for mention, name in _RootMentions(root, new_path).new_names():
            needed.setdefault(mention, set()).add(name)
            first_root.setdefault(mention, root)
    edits: list[Edit] = []
    for mention, names in needed.items():
        if names != {mention.name}:
            try:
                edits += _edits(first_root[mention], mention, names)
            except UsageError as error:
                problems.append(str(error))
    return edits


def _edited_files(edits: Sequence[Edit]) -> dict[str, bytes]:
    by_source: dict[Source, list[Edit]] = {}
    for edit in edits:
        by_source.setdefault(edit.span.source, []).append(edit)
    return {source.path: apply_fixes(source, [Fix("", tuple(own))])[0] for source, own in by_source.items()}


def _keep_context(document: Document, after: Snapshot, new_path: NewPath) -> list[Edit]:
    """Compares a root with what it will be. Raises UsageError for a difference that no edit prevents.

    A data file that is moved next to another schema would have that one inferred, so a `prelude=` comment
    pins the schema that it has now.
    """
    path, top = new_path(document.path), document.project.workspace.root
    old, new = _root(document), after.project(path).root(path)
    assert isinstance(old.context, Context) and isinstance(new.context, Context)
    name = display_path(old.path, top)
    if (old.context.int_bits, old.context.ulen_bits) != (new.context.int_bits, new.context.ulen_bits):
        raise UsageError(f"{name} will be read with other integer widths")
    kept = set(new.files)
    present = filter(document.snapshot.files.disk.exists, old.files)
    lost = [file for file in present if after.files.real(new_path(file)) not in kept]
    if not lost:
        return []
    choices = [choice._replace(path=new_path(choice.path)) for choice in old.choices]
    is_inferred = all(choice.role == INFERRED_PRELUDE for choice in choices)
    if choices and is_inferred and set(lost).isdisjoint(old.own_files):
        document.require_editable([document.source.path])
        pin = prelude_comment(document.source, Root(path, choices=tuple(choices)))
        if pin and not is_misread(document, document.source):
            return [pin]
    raise UsageError(f"{name} will be read without {display_path(lost[0], top)}")


class _RootMentions:
    """The names of files in one root's program, whose context says what each of them means."""

    def __init__(self, document: Document, new_path: NewPath) -> None:
        self._files, self._new_path = document.snapshot.files, new_path
        self._root = document.project.root(document.path)
        assert isinstance(self._root.context, Context)
        self._context = self._root.context

    def new_names(self) -> Iterator[tuple[_Mention, str | None]]:
        for user, name, target, is_implicit in self._root.links:
            # An include that is broken now may be the very reason for the rename.
            target = target or self._generated(user, name)
            source = self._files.read(user)
            if target and not is_implicit and isinstance(source, Source):
                yield _Mention(source, INCLUDE, name), self._include_name(user, name, target)
        for user in {self._root.path, *(link.target for link in self._root.links if link.target)}:
            source = self._files.read(user)
            if isinstance(source, Source):
                yield from self._in_comments(user, source)

    def _generated(self, user: str, name: str) -> str | None:
        place = locate(user, name, self._context.include_map)
        return place[0] if place and place[0] in self._context.generated else None

    def _in_comments(self, user: str, source: Source) -> Iterator[tuple[_Mention, str | None]]:
        found = self._files.derived(source, outline)
        for name, _, _ in found.preludes:
            if target := self._existing(user, name):
                yield _Mention(source, PRELUDE, name), self._plain_name(user, name, target)
        for name in found.hints:
            if target := self._existing(user, name):
                yield _Mention(source, HINT, name), self._plain_name(user, name, target)
                continue
            # A hint that is no path finds its file by the last part alone.
            for prelude in self._context.preludes or ():
                if base_name(prelude) == base_name(name):
                    old, new = os.path.basename(prelude), os.path.basename(self._new_path(prelude))
                    yield _Mention(source, HINT, name), name if old == new else name[: -len(old)] + new

    def _existing(self, user: str, name: str) -> str | None:
        path = written_path(os.path.dirname(user), name)
        return path if isinstance(self._files.read(path), Source) else None

    def _include_name(self, user: str, name: str, target: str) -> str | None:
        folders, written = self._context.include_map, name.replace("\\", "/")
        prefix = max(filter(written.startswith, folders), key=len, default=None)
        if prefix is None:
            return self._plain_name(user, name, target)
        folder, new_target = self._new_path(folders[prefix]), self._new_path(target)
        rest = display_path(new_target, folder)
        if rest == display_path(target, folders[prefix]):
            return name
        if not is_within(new_target, folder):
            # No name on this device reaches it, but an inferred folder may follow. `_keep_context` finds out.
            return name
        start = len(name) - len(written[len(prefix) :].lstrip("/"))
        return name[:start] + _with_slashes_of(name, rest)

    def _plain_name(self, user: str, name: str, target: str) -> str | None:
        new_target = self._new_path(target)
        if is_absolute(name):
            return name if new_target == target else _with_slashes_of(name, portable_path(new_target))
        relative = display_path(new_target, os.path.dirname(self._new_path(user)))
        if relative == display_path(target, os.path.dirname(user)):
            return name
        return None if device_of(relative) and not is_absolute(relative) else _with_slashes_of(name, relative)


def _with_slashes_of(old: str, new: str) -> str:
    return new.replace("/", "\\") if "\\" in old and "/" not in old else new


def _edits(root: Document, mention: _Mention, names: set[str | None]) -> list[Edit]:
    """Raises UsageError if the mention has to stay as it is."""
    where = display_path(mention.source.path, root.project.workspace.root)
    name, *others = names
    if others:
        raise UsageError(f"`{mention.name}` in {where} means different files in different programs")
    if name is None or any(character in name for character in _DELIMITERS[mention.kind]):
        raise UsageError(f"the new place of `{mention.name}` cannot be written in {where}")
    root.require_editable([mention.source.path])
    if is_misread(root, mention.source):
        raise UsageError(f"{where} names `{mention.name}`, but is not UTF-8, so the editor could corrupt it")
    return [Edit(span, name) for span in _spans(root, mention)]


def _spans(root: Document, mention: _Mention) -> Iterator[Span]:
    source, files = mention.source, root.snapshot.files
    if mention.kind == INCLUDE:
        tokens = files.derived(source, parse).tokens
        for index, word in enumerate(tokens.words):
            if word[1:-1] == mention.name and (word[0] == "<" or tokens.words[index - 1] == "include"):
                yield source.span(tokens.start(index) + 1, tokens.end(index) - 1)
        return
    name = re.escape(mention.name)
    if mention.kind == HINT:
        pattern, places = rf"include\s*<({name})>", {(span.start, span.end) for span in comments(source)}
    else:
        pattern = rf"[=,]\s*\"?({name})(?=[\s\",]|$)"
        places = {(start, end) for _, start, end in files.derived(source, outline).preludes}
    for start, end in sorted(places):
        yield from (
            source.span(*match.span(1)) for match in re.compile(pattern).finditer(source.text, start, end)
        )


def _config_problems(root: Document, new_path: NewPath) -> Iterator[str]:
    """A config's paths and patterns are left to its author."""
    space = root.project.workspace
    config = space.config_of(root.path)
    if config.path is None:
        return
    rule, folder = rule_for(config, root.path), new_path(config.root)
    named = list(config.include_map.values())
    if rule is not None:
        named += [*(rule.preludes or ()), *rule.include_map.values()]
    where = display_path(config.path, space.root)
    for path in named:
        if display_path(new_path(path), folder) != display_path(path, config.root):
            yield f"{where} still names {display_path(path, config.root)}"
    if rule is not None and folder == config.root and rule_for(config, new_path(root.path)) is not rule:
        yield f"a `[[context]]` of {where} no longer applies to {display_path(root.path, space.root)}"
