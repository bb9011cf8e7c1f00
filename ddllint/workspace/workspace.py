"""One repository or folder: its source files, those that were asked about, and the config of each."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, display_path
from ddllint.workspace.config import Config, config_in, default_config, load_config
from ddllint.workspace.discovery import CHECKOUT, IGNORED, Listing, Obstacles, walk
from ddllint.workspace.files import Files, content_digest
from ddllint.workspace.languages import KnownLanguages, LanguageChoice
from ddllint.workspace.paths import git_root, is_checkout, is_within, upwards

if TYPE_CHECKING:
    from ddllint.workspace.cache import Summaries

# ("file", path), ("spelling", path, parts) and so on: what a result depends on. See `Workspace.answer`.
Question = tuple[str, ...]


class Overrides(NamedTuple):
    """What the command line says in place of configs. Paths in contexts are absolute."""

    config_file: str | None = None
    isolated: bool = False
    preludes: tuple[str, ...] | None = None
    include_map: tuple[tuple[str, str], ...] = ()
    int_bits: int | None = None
    ulen_bits: int | None = None
    infer: bool = True
    # The language of the named files, and (path, language) for the documents that an editor has open.
    language: str | None = None
    editor_languages: tuple[tuple[str, str], ...] = ()


class Workspace:
    """`paths` are the named files and folders, as `Files.located` gives them."""

    def __init__(
        self, root: str, paths: Sequence[str], overrides: Overrides, files: Files, known: KnownLanguages
    ) -> None:
        self.root, self.paths, self.overrides = root, list(paths), overrides
        self.files, self.suffixes = files, known.suffixes
        self.languages = LanguageChoice(
            known, files, self.config_at, self.paths, overrides.language, dict(overrides.editor_languages)
        )
        # A hook names every file, also those in folders that a check of the workspace would not enter.
        self.prunes_named_files = False
        self.summaries: Summaries | None = None
        self._given = load_config(overrides.config_file, files) if overrides.config_file else None
        self._configs: dict[str, Config] = {}
        self._pruned: dict[tuple[str, str], bool] = {}
        self._obstacles = Obstacles(root)
        # Where the user's own files are, which may be quoted even if they do not parse.
        stated = [*(overrides.preludes or ()), *(folder for _, folder in overrides.include_map)]
        self.trusted = [root, *map(files.real, stated)]
        if self._given:
            self.trusted.append(self._given.root)

    def config_of(self, path: str) -> Config:
        """The nearest config at or above a file."""
        return self.config_at(os.path.dirname(path))

    def config_at(self, folder: str) -> Config:
        if self._given is not None:
            return self._given
        if folder not in self._configs:
            is_inside = is_within(folder, self.root)
            is_ours = not is_inside or self._obstacles.of_folder(folder) != CHECKOUT
            own = self._own_config(folder) if is_ours and not self.overrides.isolated else None
            is_top = folder == self.root or os.path.dirname(folder) == folder
            if own is None and (is_top or (not is_inside and is_checkout(folder))):
                own = default_config(self.root)
            self._configs[folder] = own or self.config_of(folder)
        return self._configs[folder]

    def _own_config(self, folder: str) -> Config | None:
        """The config in a folder. An invalid one is passed over if a config above excludes the folder.

        That lets a template have placeholders. It is still refused if the user names a path in the folder.
        """
        try:
            return config_in(folder, self.files)
        except UsageError:
            is_below = folder != self.root and is_within(folder, self.root)
            is_named = not self.prunes_named_files and any(is_within(path, folder) for path in self.paths)
            if is_named or not (is_below and self._excludes_folder(folder)):
                raise
            return None

    def context_files(self, configs: Iterable[Config] = ()) -> list[str]:
        """The files that the command line and these configs add to the programs of other files."""
        named = [self.overrides.preludes, *(rule.preludes for config in configs for rule in config.contexts)]
        return [path for paths in named for path in paths or ()]

    def baselines_of(self, config: Config) -> list[str]:
        """The config's baseline or, if it names none, those of the configs above it.

        A baseline that was made before the folder had a config of its own still has the folder's entries.
        """
        if config.baseline is not None:
            return [config.baseline]
        found = []
        while self._given is None and config.root != self.root and is_within(config.root, self.root):
            config = self.config_of(config.root)
            if config.baseline and os.path.isfile(config.baseline):
                found.append(config.baseline)
        return found

    def is_excluded(self, path: str) -> bool:
        """Whether a file is not the user's to fix: a config excludes it, or another checkout has it."""
        return self.is_borrowed(path) or self.config_of(path).exclude.match(path)

    def is_skipped(self, path: str, top: str | None = None) -> bool:
        """Whether a check of the folder `top`, or of the whole workspace, leaves a file out."""
        return self.is_pruned(path, top or self.root) or self.is_excluded(path)

    def is_borrowed(self, path: str) -> bool:
        """Whether a file is in a nested checkout, such as a submodule, and this one does not track it."""
        is_inner = is_within(path, self.root) and self._obstacles.of_folder(os.path.dirname(path)) == CHECKOUT
        return is_inner and path not in self.listing.files

    def is_ignored(self, path: str, others: Sequence[str] = ()) -> bool:
        """Whether git ignores a path. Asking starts a process, so `others` are asked about as well."""
        if path not in self._ignored:
            asked = sorted({path, *others}.difference(self._ignored))
            found = self.files.disk.ignored(self.root, *asked)
            self._ignored.update({one: one in found for one in asked})
        return self._ignored[path]

    @cached_property
    def _ignored(self) -> dict[str, bool]:
        return dict.fromkeys(self.listing.files, False)

    @cached_property
    def listing(self) -> Listing:
        found = self.languages.sources(partial(self.files.disk.discover, self.root))
        real = self.files.real
        # git's index may spell a folder in another case than the disk does.
        files = [os.path.join(real(folder), name) for folder, name in map(os.path.split, found.files)]
        return found._replace(files=files)

    @cached_property
    def sources(self) -> list[str]:
        """Every file that may be a root or a part of one: the named ones too, and those beside them."""
        found = {*self.listing.files}
        folders = {path for path in self.paths if self.files.disk.is_folder(path)}
        unlisted = {*self.paths} - folders - found
        # An ignored project inside a repository still has its own fragments and schemas.
        for folder in folders | {self.config_of(path).root for path in unlisted}:
            found.update(self._under(folder).files)
        found |= unlisted
        return sorted(found)

    @cached_property
    def borrowed(self) -> list[str]:
        """The files of submodules, which may supply a schema."""
        disk, found, pending = self.files.disk, [], [self.root]
        while pending:
            top = pending.pop()
            for folder in disk.submodules(top):
                is_below = folder != top and is_within(folder, top) and self.files.real(folder) == folder
                if is_below and is_checkout(folder):
                    found += disk.discover(folder, self.suffixes).files
                    pending.append(folder)
        return sorted(found)

    @cached_property
    def wanted(self) -> Listing:
        """The files to check."""
        files, closed = [], []
        for path in self.paths:
            if self.files.disk.is_folder(path):
                found = self._under(path)
                files += [file for file in found.files if not self.is_pruned(file, path)]
                closed += [entry for entry in found.closed if not self._excludes_folder(entry[0])]
            elif self.files.disk.exists(path) or self.files.real(path) in self.files.overlays:
                if not (self.prunes_named_files and self.is_pruned(path, self.root)):
                    files.append(path)
            elif not self.is_excluded(path):
                raise UsageError(f"{display_path(path)}: no such file or folder")
        return Listing([path for path in dict.fromkeys(files) if not self.is_excluded(path)], closed)

    def unrecognized(self) -> list[str]:
        """The files of the named folders that are not checked, as `--language` has not recognized them."""
        if not self.overrides.language:
            return []
        folders = filter(self.files.disk.is_folder, self.paths)
        listed = [(path, top) for top in folders for path in self._under(top).unrecognized]
        return sorted({path for path, top in listed if not self._leaves_out(path, top)} - {*self.paths})

    def _leaves_out(self, path: str, top: str) -> bool:
        try:
            return self.is_skipped(path, top)
        except UsageError:  # The config of a folder that has nothing to check need not be valid.
            return False

    def _under(self, folder: str) -> Listing:
        if folder == self.root or not is_within(folder, self.root):
            return self.listing
        # Whoever names an ignored folder wants it checked.
        found = self.listing.under(folder)
        if not self._obstacles.of_folder(folder) and not self.is_ignored(folder):
            return found
        hidden = self.languages.sources(partial(self.files.disk.discover_ignored, folder))
        return hidden._replace(files=sorted({*found.files, *hidden.files}))

    def is_pruned(self, path: str, top: str) -> bool:
        """Whether a folder between `top` and the file is excluded, although it has a config of its own.

        With `exclude = ["vendor"]`, `vendor/a.ddl` is pruned whatever `vendor/ddllint.toml` says.
        """
        folder = os.path.dirname(path)
        if (folder, top) not in self._pruned:
            is_below = folder != top and is_within(folder, top)
            self._pruned[folder, top] = is_below and (
                self.is_pruned(folder, top) or self._hides_config(folder)
            )
        return self._pruned[folder, top]

    def _hides_config(self, folder: str) -> bool:
        return self._excludes_folder(folder) and self.config_at(folder) is not self.config_of(folder)

    def _excludes_folder(self, folder: str) -> bool:
        return self.config_of(folder).exclude.match(folder, is_folder=True)

    def passed_over(self, suffixes: tuple[str, ...]) -> Iterator[tuple[str, Counter[str]]]:
        """Each named folder that has such files but none to check, with how many for each reason."""
        wanted = [path for path in self.wanted.files if path.lower().endswith(suffixes)]
        for folder in filter(self.files.disk.is_folder, self.paths):
            if any(is_within(path, folder) for path in wanted):
                continue
            kept, obstacles = set(self._under(folder).files), Obstacles(folder)
            reasons = Counter(
                "excluded by the config" if path in kept else obstacles.of_file(path) or IGNORED
                for path in walk(folder, suffixes).files
            )
            if reasons:
                yield folder, reasons

    def summary(self, source: Source, summarize: Callable[[Source], Any]) -> Any:
        """`summarize(source)`, which is JSON data, from the cache if there is one."""
        if self.summaries is None:
            return self.files.derived(source, summarize)
        return self.summaries.get(source, self.files.derived(source, content_digest), summarize)

    def answer(self, kind: str, subject: str, parts: str = "0") -> object:
        """Today's answer to a question. A result holds while all its questions get the same answers."""
        if kind == "spelling":
            return self.files.spelling(subject, int(parts))
        if kind == "neighbours":
            return self.files.neighbours(subject)
        if kind == "language":
            return self.languages.of(subject)
        if kind == "config":
            return self.config_of(subject), self.is_borrowed(subject)
        source = self.files.read(subject)
        content = self.files.derived(source, content_digest) if isinstance(source, Source) else source
        return self.files.real(subject), content


def workspace_roots(
    paths: Sequence[str], overrides: Overrides, files: Files, here: str | None = None
) -> dict[str, list[str]]:
    """Named paths by the root of their workspace: the git root, else a config's folder, else `here`."""
    here = here or files.located(os.curdir)
    found: dict[str, list[str]] = {}
    strays: dict[str, list[str]] = {}
    for path in paths:
        folder = path if files.disk.is_folder(path) else os.path.dirname(path)
        root = git_root(folder) or _config_root(folder, overrides, files)
        if root is None and is_within(folder, here):
            root = here
        if root is None:
            strays.setdefault(os.path.splitdrive(folder)[0], []).append(path)
        else:
            found.setdefault(root, []).append(path)
    for together in strays.values():
        folders = [path if files.disk.is_folder(path) else os.path.dirname(path) for path in together]
        common = os.path.commonpath(folders)
        is_too_wide = os.path.dirname(common) == common or is_within(here, common)
        for path, folder in zip(together, folders, strict=True):
            found.setdefault(folder if is_too_wide else common, []).append(path)
    return found


def _config_root(folder: str, overrides: Overrides, files: Files) -> str | None:
    """The folder of the outermost config, so that those below it share a workspace."""
    if overrides.config_file is not None:
        root = os.path.dirname(files.located(overrides.config_file))
        return root if is_within(folder, root) else None
    if overrides.isolated:
        return None
    found = None
    for above in upwards(folder):
        try:
            if config_in(above, files):
                found = above
        except UsageError:
            found = found or above  # The nearest is read again, and reported then.
    return found
