"""Loads every root of a workspace that a change to one file can reach."""

from collections.abc import Iterator

from ddllint.base import limits
from ddllint.checking.session import Session
from ddllint.lint.language import BaseProgram
from ddllint.workspace.roots import Root


def programs_using(session: Session, path: str, opened: BaseProgram) -> Iterator[BaseProgram]:
    """The programs that include the file at `path` or have it as a prelude, one at a time.

    `opened` has the file too, and is loaded already. It comes first, unless it is only a part of the others,
    as a schema is.
    """
    overrides = session.options.overrides
    if overrides.preludes is not None:
        # `--prelude` is meant for the named file. The other roots keep their own contexts.
        options = session.options._replace(overrides=overrides._replace(preludes=None))
        session = Session(options, session.paths, session.files, session.registry, session.workspace.root)
    own = opened.source.path
    candidates = session.map_of(own).roots_for([path])
    roots = [root for root in candidates if path in root.files and root.files[0] != own]
    if not any(own in root.files for root in roots):
        yield opened
    for root in roots:
        yield _load(session, root)
        session.language_of(root.path).release_root(session.workspace, root)


def _load(session: Session, root: Root) -> BaseProgram:
    with limits.room_to_work():
        return session.load(root).program
