"""The files of a workspace, their contexts as far as they are stated, and who includes whom."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ddllint.errors import UsageError
from ddllint.source import Source, Span, display_path, system_path, written_path
from ddllint.suggest import closest
from ddllint.workspace.config import Config
from ddllint.workspace.context import Context, device_of, locate
from ddllint.workspace.discovery import discover
from ddllint.workspace.files import Files, Unread
from ddllint.workspace.outline import Outline, outline

SUFFIX = ".ddl"


@dataclass(frozen=True)
class Overrides:
    """What the command line says about contexts. Paths are absolute."""

    preludes: tuple[str, ...] | None = None
    include_map: tuple[tuple[str, str], ...] = ()
    int_bits: int | None = None
    ulen_bits: int | None = None
    infer: bool = True


class Workspace:
    """`extra` are files to count in though discovery may not find them: those that were named."""

    def __init__(
        self,
        config: Config,
        overrides: Overrides,
        files: Files,
        suffixes: tuple[str, ...] = (SUFFIX,),
    ) -> None:
        self.config = config
        self.overrides = overrides
        self.files = files
        self.suffixes = suffixes
        self.extra: list[str] = []
        # Folders whose files the user has asked about, so that they may be quoted and fixed.
        named = [*(overrides.preludes or ()), *(folder for _, folder in overrides.include_map)]
        self.trusted = [config.root, *map(files.real, named)]
        self._outlines: dict[Source, Outline] = {}

    @property
    def infers(self) -> bool:
        return self.overrides.infer and self.config.infer

    @cached_property
    def discovered(self) -> tuple[list[str], list[tuple[str, str]]]:
        return discover(self.config.root, self.suffixes)

    @cached_property
    def paths(self) -> list[str]:
        """Every DDL file, excluded ones too: they may still be roots and preludes of others.

        A file that has several names goes by its real one, if that is among them.
        """
        found = [path for path in self.discovered[0] if path.lower().endswith(SUFFIX)]
        by_real: dict[str, str] = {}
        for path in [*found, *self.extra]:
            if self.files.real(path) == path or self.files.real(path) not in by_real:
                by_real[self.files.real(path)] = path
        return sorted(by_real.values())

    def outline(self, path: str) -> Outline:
        source = self.files.read(path)
        if isinstance(source, Unread):
            return Outline()
        if source not in self._outlines:
            self._outlines[source] = outline(source)
        return self._outlines[source]

    def stated_context(self, path: str) -> Context:
        """The command line first, then the file's directive, then the config."""
        config, given = self.config, self.overrides
        rule = next((rule for rule in reversed(config.contexts) if rule.files.match(path)), None)
        preludes: Sequence[str] | None = given.preludes
        if preludes is None:
            preludes = [prelude for prelude, _ in self.directives(path)] or None
        if preludes is None and rule is not None and rule.preludes is not None:
            preludes = rule.preludes
            self._require(preludes)
        include_map = {
            **config.include_map,
            **(rule.include_map if rule else {}),
            **dict(given.include_map),
        }
        return Context(
            None if preludes is None else self._before(path, preludes),
            {prefix.replace("\\", "/"): folder for prefix, folder in include_map.items()},
            given.int_bits or (rule and rule.int_bits) or config.int_bits or 32,
            given.ulen_bits or (rule and rule.ulen_bits) or config.ulen_bits or 64,
        )

    def directives(self, path: str) -> list[tuple[str, Span]]:
        folder = os.path.dirname(path)
        return [(written_path(folder, name), span) for name, span in self.outline(path).preludes]

    def _require(self, preludes: Sequence[str]) -> None:
        for prelude in preludes:
            source = self.files.read(prelude)
            if isinstance(source, Unread) and not self.config.generated.match(prelude):
                where = display_path(self.config.path or "")
                raise UsageError(f"{where}: cannot read the prelude {display_path(prelude)}: {source.detail}")

    def _before(self, path: str, preludes: Sequence[str]) -> tuple[str, ...]:
        """A pattern may well match the prelude itself, which then gets only those before it."""
        reals = [self.files.real(prelude) for prelude in preludes]
        real = self.files.real(path)
        return tuple(dict.fromkeys(preludes[: reals.index(real)] if real in reals else preludes))

    def _walk(self, paths: Iterable[str]) -> Iterator[tuple[str, list[str]]]:
        """Files and all that they include, each with its direct includes, as far as stated contexts tell.

        What an include means depends on the root's virtual folders, and on the folder through
        which its file was reached. So one file may come several times.
        """
        real, seen = self.files.real, set()
        for root in paths:
            include_map = self.stated_context(root).include_map if self.outline(root).includes else {}
            pending = [root]
            while pending:
                path = pending.pop()
                names = self.outline(path).includes
                view = real(os.path.dirname(path)), tuple(include_map.items())
                key = real(path), view if names else None
                if key not in seen:
                    seen.add(key)
                    places = [locate(path, name, include_map) for name in names]
                    included = [self.files.spelling(*place) for place in places if place]
                    pending += included
                    yield path, included

    def closure(self, paths: Iterable[str]) -> dict[str, str]:
        """Files with all that they include: the real path of each, to a path that reaches it."""
        return {self.files.real(path): path for path, _ in self._walk(paths)}

    @cached_property
    def includers(self) -> dict[str, list[str]]:
        """From a real path to the files that include it directly."""
        found: dict[str, list[str]] = {}
        for path, included in self._walk(self.paths):
            for other in included:
                found.setdefault(self.files.real(other), []).append(path)
        return found

    def above(self, paths: Iterable[str]) -> dict[str, str]:
        """Files with all that include them, like `closure`."""
        reached: dict[str, str] = {}
        pending = list(paths)
        while pending:
            path = pending.pop()
            if self.files.real(path) not in reached:
                reached[self.files.real(path)] = path
                pending += self.includers.get(self.files.real(path), ())
        return reached

    @cached_property
    def roots(self) -> list[str]:
        """The files that nothing includes, and one of each set of files that only include each other."""
        real = self.files.real
        roots = [path for path in self.paths if real(path) not in self.includers]
        covered = set(self.closure(roots))
        looped: list[str] = []
        for path in self.paths:
            if real(path) not in covered:
                reached = self.closure([path])
                looped = [other for other in looped if real(other) not in reached] + [path]
                covered.update(reached)
        return sorted(roots + looped)

    def roots_of(self, paths: Iterable[str]) -> list[str]:
        """The roots that are, or include, one of these files."""
        above = self.above(paths)
        return [root for root in self.roots if self.files.real(root) in above]

    @cached_property
    def _by_type(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path in self.paths:
            for name in self.outline(path).types:
                found.setdefault(name, []).append(path)
        return found

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path in self.paths:
            found.setdefault(os.path.basename(path).lower(), []).append(path)
        return found

    def answer(self, kind: str, subject: str, parts: str = "0") -> object:
        """Today's answer to a question that loading or inference asked, other than for a file's content."""
        if kind == "spelling":
            return self.files.spelling(subject, int(parts))
        if kind == "neighbours":
            return self.files.neighbours(subject)
        return [(path, sorted(self.outline(path).types)) for path in self.search(kind, subject)]

    def search(self, kind: str, name: str) -> list[str]:
        """The questions that inference asks, by name, so that `answer` can ask them again."""
        return {"definers": self._definers, "alike": self._alike, "named": self._named}[kind](name)

    def _alike(self, type_name: str) -> list[str]:
        """The files that define the type whose name is closest to this one."""
        return self._by_type.get(closest(type_name, self._by_type) or "", [])

    def _definers(self, type_name: str) -> list[str]:
        """The files that define a type of this name, then the files that include those."""
        direct = self._by_type.get(type_name, [])
        return direct + sorted(set(self.above(direct).values()) - set(direct))

    def _named(self, name: str) -> list[str]:
        """The files whose path ends as an include's name does, after any device."""
        parts = name.replace("\\", "/").removeprefix(device_of(name) or "").lower().split("/")
        parts = [system_path(part) for part in parts if part not in ("", ".", "..")]
        tail = os.sep + os.sep.join(parts)
        return [
            path for path in self._by_name.get(parts[-1] if parts else "", []) if path.lower().endswith(tail)
        ]
