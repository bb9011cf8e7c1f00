"""Finds and loads every root of a workspace that a change to one file can reach."""

from collections.abc import Iterator

from ddllint.base import limits
from ddllint.checking.run.session import Session
from ddllint.lint.language import BaseProgram
from ddllint.workspace.roots import Root


class Impact:
    """The users of the file at `path`. The program `opened` is one of them, and is loaded already."""

    def __init__(self, session: Session, path: str, opened: BaseProgram) -> None:
        overrides = session.options.overrides
        if overrides.preludes is not None:
            # `--prelude` is meant for the named file. The other roots keep their own contexts.
            options = session.options._replace(overrides=overrides._replace(preludes=None))
            session = Session(options, session.paths, session.files, session.registry, session.workspace.root)
        self._session, self._opened = session, opened
        own = opened.source.path
        others = [root for root in session.map_of(own).roots_for([path]) if own not in root.files[:1]]
        self._roots = [root for root in others if path in root.files]
        # The roots for which the file was not inferred, though it fits as well or has a type that they lack.
        self.possible_roots = [root.path for root in others if path not in root.files]

    def programs(self) -> Iterator[BaseProgram]:
        """Those that include the file or have it as a prelude, one at a time.

        The opened one comes first, unless it is only a part of the others, as a schema is.
        """
        session = self._session
        if not any(self._opened.source.path in root.files for root in self._roots):
            yield self._opened
        for root in self._roots:
            yield self._load(root)
            session.language_of(root.path).release_root(session.workspace, root)

    def _load(self, root: Root) -> BaseProgram:
        with limits.room_to_work():
            return self._session.load(root).program
