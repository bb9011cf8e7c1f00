"""Finds the roots that used a changed file in the earlier revision, but do not use it today.

When a schema is emptied, renamed or deleted, a stale copy may be inferred for its users, and they pass.
"""

from __future__ import annotations

import os
from collections.abc import Iterator

from ddllint.base.source import display_path
from ddllint.checking.revisions.base_revision import BaseRevision
from ddllint.checking.run.plan import Plan, make_plan, part_names
from ddllint.checking.run.session import Session
from ddllint.workspace.paths import is_within
from ddllint.workspace.roots import Alternative, Choice, Root


def previous_users(current: Session, base: BaseRevision, plan: Plan) -> list[Root]:
    """The roots that used one of the plan's changed files, and that the plan lacks."""
    space, planned = current.workspace, {root.path for root in plan.roots}
    if plan.wanted.issuperset(space.sources):
        return []
    paths = [base.previous_path(path) for path in base.changed if path in plan.wanted]
    paths += [copy for path in paths for copy in base.identical_files(path, space.sources)]
    return [
        root
        for root in _current_roots(current, base, list(filter(base.disk.exists, paths)))
        if root.path not in planned and not space.is_excluded(root.path)
    ]


def indirectly_changed(current: Session, base: BaseRevision) -> list[str]:
    """The changed parts with another suffix, and the files that a config, flag or link may affect."""
    space, given = current.workspace, current.options.overrides
    folders = [space.root if given.config_file else os.path.dirname(path) for path in base.changed_configs]
    if space.context_files():
        folders += current.paths
    if base.disk.changed(base.disk.links()):
        folders.append(space.root)
    reached = [path for path in space.sources if any(is_within(path, folder) for folder in folders)]
    names = part_names(current)
    others = [path for path in base.disk.files() if os.path.basename(path).lower() in names] if names else []
    return [*reached, *base.disk.changed(others)]


def users_of_unnamed(current: Session, base: BaseRevision) -> list[Root]:
    """The roots that may have changed through a file that pre-commit does not name to a hook."""
    space, exists = current.workspace, current.files.disk.exists
    paths = [path for path in base.changed if not exists(path) or space.is_skipped(path)]
    paths += indirectly_changed(current, base)
    roots = make_plan(current, list(filter(exists, paths))).roots
    roots += _current_roots(current, base, [path for path in paths if not exists(path)])
    return [one for one in roots if not space.is_skipped(one.path)]


def with_previous_choices(current: Session, base: BaseRevision, root: Root) -> Root:
    """A root with more alternatives: the changed files that were, or could have been, inferred for it."""
    root = with_earlier_schema(base, root, current)
    known = {one.other.path for one in root.alternatives}
    alternatives = [
        Alternative(taken, old, current.map_of(root.path).context_with(root, taken, old), old.path)
        for taken, old in dict.fromkeys([*_replaced_choices(base, root), *_lost_alternatives(base, root)])
        if current.files.disk.exists(old.path) and old.path not in known
    ]
    return root._replace(alternatives=(*alternatives, *root.alternatives)) if alternatives else root


def with_earlier_schema(base: BaseRevision, root: Root, current: Session) -> Root:
    """A root that keeps the file which was inferred for it, if that is still there and still fits.

    Otherwise a new file elsewhere could become its schema, and its data would look shifted.
    """
    old = base.previous_root(root) if root.choices and base.changed else None
    if old is None:
        return root
    for choice in old.choices:
        earlier = _after_rename(base, choice)
        newly = [
            one
            for one in root.choices
            if one.role == choice.role and base.previous_path(one.path) not in old.files
        ]
        if earlier.path in root.files or not newly or not current.files.disk.exists(earlier.path):
            continue
        is_candidate = any(one.other.path == earlier.path for one in (*root.alternatives, *root.fallbacks))
        if is_candidate or not any(path in base.changed for path in old.files):
            root = root._replace(
                context=current.map_of(root.path).context_with(root, newly[0], earlier),
                choices=tuple(earlier if one == newly[0] else one for one in root.choices),
                alternatives=(Alternative(earlier, newly[0], root.context, newly[0].path),),
                fallbacks=(),
                files=tuple(map(base.current_path, old.files)),
            )
    return root


def has_other_guess(base: BaseRevision, old: Root, new: Root) -> bool:
    """Whether a file has replaced another in a root, and one of the two was only inferred."""
    lost = [path for path in old.files if base.current_path(path) not in new.files]
    gained = [path for path in new.files if base.previous_path(path) not in old.files]
    inferred = {choice.path for choice in (*old.choices, *new.choices)}
    return bool(lost and gained) and not inferred.isdisjoint([*lost, *gained])


def notes_on_deleted(current: Session, base: BaseRevision) -> Iterator[tuple[str, str]]:
    """A deleted schema cannot be tried as an alternative, so a note says which file has replaced it."""
    deleted = [path for path in base.changed if not current.files.disk.exists(base.current_path(path))]
    replacements = {
        (old.path, taken.path)
        for root in _current_roots(current, base, deleted)
        for taken, old in deleted_choices(current, base, root)
    }
    for old, taken in sorted(replacements):
        yield display_path(old), f"this schema is gone, and {display_path(taken)} is inferred in its place"


def deleted_choices(current: Session, base: BaseRevision, root: Root) -> list[tuple[Choice, Choice]]:
    """Each file that is newly inferred for a root, with the deleted file that it has replaced."""
    exists = current.files.disk.exists
    return [(taken, old) for taken, old in _replaced_choices(base, root) if not exists(old.path)]


def _current_roots(current: Session, base: BaseRevision, files: list[str]) -> list[Root]:
    """The roots that used these files in the earlier revision, as they are today."""
    if not files:
        return []
    paths = [base.current_path(old.path) for old in make_plan(base.session, files).roots]
    return [current.map_of(path).root(path) for path in paths if current.is_root(path)]


def _replaced_choices(base: BaseRevision, root: Root) -> Iterator[tuple[Choice, Choice]]:
    """Each unchanged file that is newly inferred, with the changed file that it has replaced."""
    copies = [choice for choice in root.choices if choice.path not in base.changed]
    old = base.previous_root(root) if copies and base.changed else None
    if old is None:
        return
    for choice in old.choices:
        replaced = _after_rename(base, choice)
        if choice.path in base.changed and replaced.path not in root.files:
            fresh = (copy for copy in copies if copy.role == choice.role and copy.path not in old.files)
            if taken := next(fresh, None):
                yield taken, replaced


def _lost_alternatives(base: BaseRevision, root: Root) -> Iterator[tuple[Choice, Choice]]:
    """Each choice that is still inferred, with a changed file that was its alternative."""
    old = base.previous_root(root) if root.choices and base.changed else None
    if old is None:
        return
    pairs = [(one.taken, one.other) for one in old.alternatives if one.other.path in base.changed]
    # The map lists no identical copy as an alternative, but one in the same folder was just as likely.
    pairs += [
        (taken, taken._replace(path=path))
        for taken in old.choices
        if not taken.folder
        for path in base.identical_files(taken.path, base.changed)
    ]
    for taken, other in pairs:
        if taken in root.choices and base.current_path(other.path) not in root.files:
            yield taken, _after_rename(base, other)


def _after_rename(base: BaseRevision, choice: Choice) -> Choice:
    """A choice of a folder follows its file only if the file has kept its path within the folder."""
    path = base.current_path(choice.path)
    if not choice.folder or path == choice.path:
        return choice._replace(path=path)
    name = os.sep + os.path.relpath(choice.path, choice.folder)
    return Choice(choice.role, path, path.removesuffix(name)) if path.endswith(name) else choice
