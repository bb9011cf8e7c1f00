"""Works out one root's context: first what the user has set, then its devices, then its preludes."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ddllint.base.source import Source, display_path
from ddllint.ddl.contexts.context import PRELUDE, Context
from ddllint.ddl.contexts.devices import Devices, User, unmapped
from ddllint.ddl.contexts.explicit import stated_context
from ddllint.ddl.contexts.index import SUFFIX, Index
from ddllint.ddl.contexts.preludes import PreludeSearch, SearchResult
from ddllint.workspace.disk import Unread
from ddllint.workspace.files import content_digest
from ddllint.workspace.roots import Alternative, Choice, Link, Root


class Inference:
    """Infers the context of one root. Call `root` once; `search` then has what the prelude search found."""

    def __init__(self, index: Index, devices: Devices, path: str) -> None:
        self.index, self.devices, self.path = index, devices, path
        self.workspace = workspace = index.workspace
        self.config = workspace.config_of(path)
        self.context = self.stated = stated_context(workspace, path, index.outline(path))
        # For each inferred part of the context: the choice, followed by its alternatives.
        self.rankings: list[Sequence[Choice]] = []
        # Pairs of a choice, and a less likely one to try if the root fails with it.
        self.fallbacks: list[tuple[Choice, Choice]] = []
        self.search = SearchResult()

    def root(self) -> Root:
        if self.workspace.overrides.infer and self.config.infer:
            self._map_devices()
            if self.context.preludes is None:
                self._find_preludes()
                self._map_devices()
        context = self._finished(self.context)
        links = self._links(self.context)
        pairs = [(taken, other) for taken, *others in self.rankings for other in others]
        return Root(
            self.path,
            context,
            tuple(link if self._is_there(link.target) else link._replace(target=None) for link in links),
            tuple(ranking[0] for ranking in self.rankings),
            self._alternatives(pairs),
            files=tuple(self._files(context)),
            own_files=tuple(self._files(self.stated)),
            generated=tuple(path for path in context.generated if not self.config.generated.match(path)),
            fallbacks=self._alternatives(dict.fromkeys(self.fallbacks)),
        )

    def _links(self, context: Context) -> list[Link]:
        preludes = context.preludes or ()
        links = [Link(self.path, display_path(prelude), prelude, True) for prelude in preludes]
        return [*links, *self.index.links([self.path, *preludes], context.include_map)]

    def _files(self, context: Context) -> dict[str, str]:
        return self.index.reach([self.path, *(context.preludes or ())], context.include_map)

    def _is_there(self, path: str | None) -> bool:
        return path is not None and isinstance(self.index.files.read(path), Source)

    def _map_devices(self) -> None:
        tried = set(self.context.misspelt)
        # A virtual file may include from a further device.
        while True:
            names = unmapped(self._links(self.context))
            device = next((one for one in names if one not in tried), None)
            if device is None:
                return
            tried.add(device)
            user = User(self.path, names[device])
            if meant := self.devices.meant(device, user, self.stated.include_map):
                self.context = replace(self.context, misspelt={**self.context.misspelt, device: meant})
            elif ranking := self.devices.choose(device, user):
                self.rankings.append(ranking)
                self.fallbacks += [(ranking[0], one) for one in self.devices.fallbacks(ranking[0], user)]
                self.context = _with_device(self.context, ranking[0])

    def _find_preludes(self) -> None:
        has_gaps = not all(self._is_there(link.target) for link in self._links(self.context))
        search = PreludeSearch(self.index, self.path, self._files(self.context), has_gaps)
        found = search.choose(self._fits, self._clashes)
        for pick in found.picks:
            taken = Choice(PRELUDE, pick.path)
            self.rankings.append([taken, *(Choice(PRELUDE, path) for path in pick.alternatives)])
            self.fallbacks += [(taken, Choice(PRELUDE, path)) for path in pick.fallbacks]
        self.search = found
        if has_gaps and not found.picks:  # The absent include may define the missing types.
            self.search = found._replace(lacking=())
        lacking = () if found.is_local else found.lacking
        self.context = replace(
            self.context,
            preludes=tuple(pick.path for pick in found.picks) or None,
            searched=True,
            nearest_miss=(found.nearest_miss, lacking) if found.nearest_miss else None,
            definers=() if has_gaps else search.definers_of_missing(found.picks),
            hinted=search.hinted_names if found.picks else (),
        )

    def _fits(self, preludes: Sequence[str]) -> bool:
        from ddllint.ddl.contexts.fit import fits

        return fits(self.workspace, self.path, replace(self.context, preludes=tuple(preludes)))

    def _clashes(self, preludes: Sequence[str], must_resolve: bool) -> bool:
        from ddllint.ddl.contexts.fit import clashes

        context = replace(self.context, preludes=tuple(preludes))
        return clashes(self.workspace, self.path, context, must_resolve)

    def _alternatives(self, pairs: Iterable[tuple[Choice, Choice]]) -> tuple[Alternative, ...]:
        """Each other choice with its context. Exact copies are left out, since they change nothing."""
        alternatives, own = [], None
        for taken, other in pairs:
            own = own or self._content(self.context)
            context = with_alternative(self.context, taken, other)
            if (content := self._content(context)) != own:
                alternatives.append(Alternative(taken, other, self._finished(context), content))
        return tuple(alternatives)

    def _content(self, context: Context) -> str:
        """The digests of all files that the root is read with, to tell whether two contexts differ."""
        files = self.index.files
        sources = [files.read(path) for path in list(self._files(context))[1:]]
        return " ".join(
            files.derived(one, content_digest) if isinstance(one, Source) else "" for one in sources
        )

    def _finished(self, context: Context) -> Context:
        """The context with its generated includes filled in."""
        made = [link.target for link in self._links(context) if link.target and self._is_made(link)]
        return replace(context, generated=tuple(dict.fromkeys(made)))

    def _is_made(self, link: Link) -> bool:
        """Whether a link leads to an absent file that a build makes.

        The config says so, or git ignores the file: `<.obj/deps.ddl>`, with `.obj/` in `.gitignore`.
        """
        assert link.target is not None
        source = self.index.files.read(link.target)
        if not isinstance(source, Unread) or source.reason != "missing":
            return False
        if self.config.generated.match(link.target):
            return True
        stem, suffix = os.path.splitext(link.target)
        if suffix.lower() != SUFFIX and self._is_there(stem + SUFFIX):
            return False  # `<types.dll>` is a typo, whatever git thinks of such files.
        # Where the includer is ignored too, the pattern says nothing about builds.
        is_ignored, others = self.workspace.is_ignored, self.index.absent
        return not link.is_implicit and is_ignored(link.target, others) and not is_ignored(link.user)


def with_alternative(context: Context, taken: Choice, other: Choice) -> Context:
    if taken.role != PRELUDE:
        return _with_device(context, other)
    preludes = (other.path if path == taken.path else path for path in context.preludes or ())
    return replace(context, preludes=tuple(dict.fromkeys(preludes)))


def _with_device(context: Context, choice: Choice) -> Context:
    return replace(context, include_map={**context.include_map, choice.role: choice.folder})
