"""The roots that a changed file has lost. Today's map no longer leads from the file to them.

A schema that is emptied, renamed or deleted may leave its users to a stale copy, with which they pass.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ddllint.base.source import display_path
from ddllint.checking.plan import Plan, make_plan
from ddllint.checking.session import Session
from ddllint.workspace.roots import PRELUDE, Alternative, Guess, Root

if TYPE_CHECKING:
    from ddllint.checking.history import History


def former_users(now: Session, history: History, plan: Plan) -> list[Root]:
    """The roots that had one of the plan's changed files, and that the plan lacks."""
    space, planned = now.workspace, {root.path for root in plan.roots}
    if plan.wanted.issuperset(space.sources):
        return []
    olds = [history.renames.get(path, path) for path in history.changed if path in plan.wanted]
    olds += [twin for path in olds for twin in history.twins(path, space.sources)]
    return [
        root
        for root in _heirs(now, history, list(filter(history.disk.exists, olds)))
        if root.path not in planned and not space.is_excluded(root.path)
    ]


def with_former_schemas(now: Session, history: History, root: Root) -> Root:
    """A root, with each schema that it has left for a copy as an alternative of that copy."""
    alternatives = [
        Alternative(taken, left, now.map_of(root.path).context_with(root, taken, left), left.path)
        for taken, left in dict.fromkeys([*_left_schemas(history, root), *_left_alternatives(history, root)])
        if now.files.disk.exists(left.path) and all(left.path != one.other.path for one in root.alternatives)
    ]
    return root._replace(alternatives=(*alternatives, *root.alternatives)) if alternatives else root


def notes_on_deleted(now: Session, history: History) -> Iterator[tuple[str, str]]:
    """A deleted schema cannot be tried as an alternative, so it gets a sentence."""
    gone = [path for path in history.changed if not now.files.disk.exists(history.later(path))]
    swaps = {
        (left.path, taken.path)
        for root in _heirs(now, history, gone)
        for taken, left in _left_schemas(history, root)
        if left.path in gone
    }
    for left, taken in sorted(swaps):
        yield display_path(left), f"this schema is gone, and {display_path(taken)} is inferred in its place"


def _heirs(now: Session, history: History, olds: list[str]) -> list[Root]:
    """Today's roots for those that had these files of the earlier revision."""
    paths = (history.later(old.path) for old in make_plan(history.session, olds).roots) if olds else ()
    return [
        now.map_of(path).root(path)
        for path in paths
        if now.files.disk.exists(path) and path in now.map_of(path).own_roots(path)
    ]


def _left_schemas(history: History, root: Root) -> Iterator[tuple[Guess, Guess]]:
    """Each unchanged file that is newly guessed, with a changed one that it has replaced."""
    copies = [guess for guess in root.guesses if guess.path not in history.changed]
    old = history.earlier_root(root) if copies and history.changed else None
    for guess in old.guesses if old else ():
        left = _as_now(history, guess)
        if old and guess.path in history.changed and left.path not in root.files:
            fresh = (copy for copy in copies if copy.role == guess.role and copy.path not in old.files)
            if taken := next(fresh, None):
                yield taken, left


def _left_alternatives(history: History, root: Root) -> Iterator[tuple[Guess, Guess]]:
    """Each guess that stands, with a changed file that was as good a guess, and may be the real schema."""
    old = history.earlier_root(root) if root.guesses and history.changed else None
    if old is None:
        return
    pairs = [
        (alternative.taken, alternative.other)
        for alternative in old.alternatives
        if alternative.other.path in history.changed
    ]
    # The map lists no copy with the very same bytes. One in the same folder is as near.
    pairs += [
        (taken, Guess(PRELUDE, path))
        for taken in old.guesses
        for path in history.twins(taken.path, history.changed)
        if taken.role == PRELUDE
    ]
    for taken, other in pairs:
        if taken in root.guesses and history.later(other.path) not in root.files:
            yield taken, _as_now(history, other)


def _as_now(history: History, guess: Guess) -> Guess:
    """A virtual file is followed only if it has kept the name by which it is included."""
    path = history.later(guess.path)
    if guess.role == PRELUDE or path == guess.path:
        return guess._replace(path=path)
    name = os.sep + os.path.relpath(guess.path, guess.folder)
    return Guess(guess.role, path, path.removesuffix(name)) if path.endswith(name) else guess
