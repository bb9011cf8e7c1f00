"""The value diff of a workspace: finds the roots that a change affects, and has their language diff each."""

import gc
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.terminal import counted
from ddllint.checking.revisions.base_revision import BaseRevision
from ddllint.checking.revisions.comparison import Comparison
from ddllint.checking.revisions.previous_roots import indirectly_changed, with_earlier_schema
from ddllint.checking.run.plan import make_plan
from ddllint.checking.run.session import Session
from ddllint.lint.comparison import ComparisonSupport
from ddllint.lint.language import BaseProgram, UnreadableFile
from ddllint.lint.runner import Runner
from ddllint.lint.value_diff import Diff
from ddllint.workspace.commits import find_commit
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within
from ddllint.workspace.revision import Revision
from ddllint.workspace.roots import Root

# A root as it was and as it is. None stands for a side that lacks it.
Pair = tuple[Root | None, Root | None]
_MANY_FACTS = 200


def diff(comparison: Comparison) -> Diff:
    session, base, found = comparison.session, comparison.base, Diff()
    for path in session.paths:
        if not session.files.disk.exists(path) and not base.disk.exists(path):
            raise UsageError(f"{display_path(path)}: no such file or folder, now or in the earlier revision")
    compared = False
    for old, new in affected_roots(comparison):
        root = new or old
        assert root is not None
        if not base.hidden.keys().isdisjoint(root.files):
            continue
        if old and new:
            found.notes += [(display_path(root.path), note) for note in _inference_notes(base, old, new)]
        if old and new and comparison.is_unchanged(old, new):
            continue
        language = session.language_of(root.path)
        support = language.comparison_support()
        if support is None:
            found.unsupported.append((display_path(root.path), language.name))
            continue
        if compared:
            gc.collect(0)  # A program's objects refer to each other, so nothing else frees them.
        compared = True
        with limits.room_to_work():
            found.extend(_diff_root(comparison, support, root.path, (old, new)))
        language.release_root(session.workspace, root)
    unread = sorted({*base.hidden, *session.workspace.listing.left_out})
    found.unevaluated += [
        (display_path(path), None) for path in unread if not session.workspace.is_excluded(path)
    ]
    found.unseen += [(display_path(path), reason) for path, reason in sorted(_unseen(comparison).items())]
    return found


def _unseen(comparison: Comparison) -> dict[str, str]:
    """The files that were asked about but count as unchanged whatever they hold, each with the reason."""
    session, earlier = comparison.session, comparison.base.disk
    space, disk = session.workspace, session.files.disk
    asked = [path for path in space.sources if any(is_within(path, named) for named in session.paths)]
    roots = make_plan(session, [path for path in asked if not space.is_skipped(path)]).roots
    used = {*asked}.intersection(session.paths).union(*(root.files for root in roots))
    # The earlier side has today's bytes of the files that git ignores, or that are outside the repository.
    unlisted = used.difference(space.listing.files, earlier.files())
    reasons = {
        path: "git does not keep it" for path in unlisted if disk.exists(path) and earlier.exists(path)
    }
    for path in session.paths:
        if path in comparison.base.changed and space.is_skipped(path):
            reasons[path] = "it is excluded"
    return reasons


def at_commit(working: Session, revision: str) -> Session:
    """A session on the files and configs of a commit, in place of the working ones."""
    root = working.workspace.root
    commit = find_commit(root, revision)
    if commit is None:
        return working  # There is no commit yet, which the comparison then says.
    files = Files(disk=Revision(root, commit))
    return Session(working.options, working.paths, files, working.registry, root)


def affected_roots(comparison: Comparison) -> list[Pair]:
    """Each root under the named paths that uses or used a changed file."""
    session, base = comparison.session, comparison.base
    paths = sorted({*base.changed, *indirectly_changed(session, base)})
    present = make_plan(session, list(filter(session.files.disk.exists, paths))).roots
    past = make_plan(base.session, list(filter(base.disk.exists, paths))).roots if paths else []
    roots = {root.path: root for root in present}
    for path in (base.current_path(path) for old in past for path in (old.path, *old.own_files[1:])):
        if path not in roots and session.is_root(path) and path in session.workspace.sources:
            roots[path] = session.map_of(path).root(path)
    current = [with_earlier_schema(base, root, session) for _, root in sorted(roots.items())]
    pairs: list[Pair] = [(base.previous_root(root), root) for root in current]
    # A deleted root that another has replaced is compared with that one.
    paired = {old.path for old, _ in pairs if old}
    deleted = (old for old in past if not session.files.disk.exists(base.current_path(old.path)))
    pairs += [(old, None) for old in deleted if old.path not in paired]
    return [pair for pair in pairs if _is_asked_for(session, pair)]


def _is_asked_for(session: Session, pair: Pair) -> bool:
    space, roots = session.workspace, [root for root in pair if root]
    if space.is_skipped(roots[-1].path):
        return False
    files = [path for root in roots for path in (root.path, *root.files)]
    return any(is_within(path, named) for named in session.paths for path in files)


def _inference_notes(base: BaseRevision, old: Root, new: Root) -> Iterator[str]:
    """Says where an inferred schema may hide a change."""
    advice = "`ddllint init` pins one"
    taken = {base.previous_path(choice.path) for choice in new.choices}
    if old.choices and taken and taken.isdisjoint(choice.path for choice in old.choices):
        yield f"its inferred schema is another file than it was; {advice}"
    elif any(alternative.other.path in base.changed for alternative in new.alternatives):
        yield f"a file that might as well be its schema has changed, but another was inferred; {advice}"


def _diff_root(comparison: Comparison, support: ComparisonSupport[Any], path: str, pair: Pair) -> Diff:
    found, name, programs = Diff(), display_path(path), []
    old, new = pair
    sides = (comparison.base.session, old, "in the earlier revision"), (comparison.session, new, "now")
    for session, root, when in sides:
        program = session.load(root).program if root else None
        if program and next(program.facts(UnreadableFile), None):
            found.notes.append((name, f"it cannot be read {when}"))
            found.unevaluated.append((name, None))
            program = None
        elif program and (problem := _problem(session, program)):
            found.notes.append((name, f"it {problem} {when}, and is compared as far as it evaluates"))
        programs.append(program)
    found.extend(support.diff_values(name, *programs))
    return found


def _problem(session: Session, program: BaseProgram) -> str | None:
    """Why some of a program's values may be missing, to follow the word `it`."""
    if next(islice(program.facts(object), _MANY_FACTS, None), None) and not program.is_whole:
        return "has errors"  # Wording them all, only to count them, would take longer than the diff.
    runner = Runner(session.registry, session.registry.fatal_rules)
    errors, _ = runner.run(program, session.language_of(program.source.path).name)
    return f"has {counted(len(errors), 'error')}" if errors else None if program.is_whole else "lacks a part"
