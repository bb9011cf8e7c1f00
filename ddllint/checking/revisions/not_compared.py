"""Records where a comparison is blind, so that a rule can report it. pre-commit would hide a mere note."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ddllint.base.source import display_path
from ddllint.checking.revisions.base_revision import BaseRevision
from ddllint.checking.revisions.previous_roots import deleted_choices
from ddllint.checking.run.session import Session
from ddllint.lint.language import BaseProgram
from ddllint.lint.not_compared import NotCompared
from ddllint.workspace.objects import edited_since
from ddllint.workspace.origins import pushed_commit
from ddllint.workspace.roots import Root


def record_not_compared(
    current: Session, base: BaseRevision, others: Sequence[BaseRevision], root: Root, program: BaseProgram
) -> None:
    """`base` is the revision that was asked for, and `others` are the other parents of a merge."""
    for taken, old in deleted_choices(current, base, root):
        reason = (
            f"its schema `{display_path(old.path)}` is gone, "
            f"and `{display_path(taken.path)}` is inferred in its place"
        )
        program._record([NotCompared(program.source.span(0, 0), reason)])
    program._record(_hidden_sources(current, base, others, root, program))


def _hidden_sources(
    current: Session, base: BaseRevision, others: Sequence[BaseRevision], root: Root, program: BaseProgram
) -> Iterator[NotCompared]:
    for source in program.sources:
        if source.path not in base.hidden:
            continue
        is_edited = source.path in _edited(current.workspace.root, base, current.options.hook)
        # An edit that a merge brings in was written for the structs of another parent.
        revisions = [base, *others] if is_edited else [base]
        for revision in revisions:
            old = revision.previous_root(root)
            if old is not None:
                reason = base.hidden[source.path]
                yield NotCompared(source.span(0, 0), reason, revision.program(old), is_edited)


@lru_cache(maxsize=1)
def _edited(top: str, base: BaseRevision, is_hook: bool) -> set[str]:
    """Those of the hidden files that may differ from the revision."""

    return edited_since(top, base.origin.commit, base.hidden, pushed_commit(top) if is_hook else None)
