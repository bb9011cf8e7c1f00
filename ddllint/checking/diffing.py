"""The value diff of a workspace: finds the roots that a changed file reaches, and compares each."""

import gc
import os
from collections.abc import Iterator

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.terminal import counted
from ddllint.checking.history import History, notes_on
from ddllint.checking.plan import make_plan
from ddllint.checking.session import Session
from ddllint.ddl.changes.diff import Diff, diff_programs
from ddllint.ddl.program import Program
from ddllint.lint.language import BaseProgram, UnreadableFile
from ddllint.lint.runner import Runner
from ddllint.workspace.paths import is_within
from ddllint.workspace.roots import Root

Pair = tuple[Root | None, Root | None]


def diff(session: Session) -> Diff:
    found, history = Diff(notes=notes_on(session)), session.history
    if history is None:
        return found
    for path in session.paths:
        if not session.files.disk.exists(path) and not history.disk.exists(path):
            raise UsageError(f"{display_path(path)}: no such file or folder, now or in the earlier revision")
    for old, new in _pairs(session, history):
        root = new or old
        assert root is not None
        name = display_path(root.path)
        found.notes += [(name, note) for note in _doubts(history, old, new)]
        if not (old and new and history.is_unchanged(session, new, old)):
            with limits.room_to_work():
                _add(found, name, session, history, (old, new))
            session.language_of(root.path).release_root(session.workspace, root)
            gc.collect(0)  # A program's objects refer to each other, so nothing else frees them.
    return found


def _pairs(session: Session, history: History) -> list[Pair]:
    """Each root that a changed file has or had a bearing on, as it was and as it is."""
    seeds = _seeds(session, history)
    present = make_plan(session, [path for path in seeds if session.files.disk.exists(path)]).roots
    past = make_plan(history.session, list(filter(history.disk.exists, seeds))).roots if seeds else []
    roots = {root.path: root for root in present}
    for path in (history.later(path) for old in past for path in (old.path, *old.own_files[1:])):
        is_unseen = path not in roots and session.files.disk.exists(path)
        if is_unseen and path in session.map_of(path).own_roots(path) and path in session.workspace.sources:
            roots[path] = session.map_of(path).root(path)
    pairs: list[Pair] = [(history.earlier_root(root), root) for _, root in sorted(roots.items())]
    # A file that another root has taken in lives on there.
    claimed = {old.path for old, _ in pairs if old}
    gone = (old for old in past if not session.files.disk.exists(history.later(old.path)))
    pairs += [(old, None) for old in gone if old.path not in claimed]
    return [pair for pair in pairs if _is_asked_for(session, pair)]


def _seeds(session: Session, history: History) -> list[str]:
    """The changed files, and those that a change may reach in a way that no map shows."""
    space, given = session.workspace, session.options.overrides
    folders = [space.root if given.config_file else os.path.dirname(path) for path in history.configs]
    folders += session.paths if given.preludes else []
    folders += [space.root] if history.disk.changed(history.disk.links()) else []
    reached = [path for path in space.sources if any(is_within(path, folder) for folder in folders)]
    maps = dict.fromkeys(map(session.map_of, space.sources))
    names = {name for one in maps for name in one.part_names() if not name.endswith(space.suffixes)}
    others = (
        [path for path in history.disk.files() if os.path.basename(path).lower() in names] if names else []
    )
    return sorted({*history.changed, *reached, *history.disk.changed(others)})


def _is_asked_for(session: Session, pair: Pair) -> bool:
    space, roots = session.workspace, [root for root in pair if root]
    if space.is_excluded(roots[-1].path) or space.is_pruned(roots[-1].path, space.root):
        return False
    files = [path for root in roots for path in (root.path, *root.files)]
    return any(is_within(path, named) for named in session.paths for path in files)


def _doubts(history: History, old: Root | None, new: Root | None) -> Iterator[str]:
    """A guess must not hide a change in silence."""
    if old is None or new is None:
        return
    advice = "`ddllint init` pins one"
    taken = {history.renames.get(guess.path, guess.path) for guess in new.guesses}
    if old.guesses and taken and taken.isdisjoint(guess.path for guess in old.guesses):
        yield f"its inferred schema is another file than it was; {advice}"
    elif any(alternative.other.path in history.changed for alternative in new.alternatives):
        yield f"a file that might as well be its schema has changed, but another was inferred; {advice}"


def _add(found: Diff, name: str, session: Session, history: History, pair: Pair) -> None:
    programs: list[Program | None] = []
    for side, root, when in (history.session, pair[0], "in the earlier revision"), (session, pair[1], "now"):
        program = side.load(root).program if root else None
        if program and next(program.facts(UnreadableFile), None):
            found.notes.append((name, f"it cannot be read {when}, so it is not compared"))
        if program is not None and not isinstance(program, Program):
            return
        if program and (flaw := _flaw(side, program)):
            found.notes.append((name, f"it {flaw} {when}, and is compared as far as it evaluates"))
        programs.append(program)
    own = diff_programs(name, *programs)
    found.changes += own.changes
    found.notes += own.notes


def _flaw(session: Session, program: BaseProgram) -> str | None:
    runner = Runner(session.registry, session.registry.fatal_rules)
    errors, _ = runner.run(program, session.language_of(program.source.path).name)
    return f"has {counted(len(errors), 'error')}" if errors else None if program.is_whole else "lacks a part"
