"""Finds the Python files of a plugin that is not ddllint's own, and has them imported as they are now.

The plugin's folder is not put on `sys.path`, where any file in it could stand in for a library.
"""

import importlib.util
import itertools
import os
import re
import sys
from collections.abc import Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType

from ddllint.workspace.disk import Disk
from ddllint.workspace.files import digest

# It also finds the imports inside functions, which have not run yet when the cache is consulted.
_IMPORT = re.compile(
    rb"(?:^|[;:])[ \t]*(?:from\s+(\w+)[\w.]*\s+import\b|import[ \t]+([\w., \t]+))"
    rb"|import_module\(\s*[\"'](\w+)",
    re.MULTILINE,
)
_FILE_NUMBERS = itertools.count(1)
_LIBRARY_FOLDERS = ("site-packages", "dist-packages")


class _SourceOnlyLoader(SourceFileLoader):
    """Never uses cached bytecode, which Python trusts after an edit that keeps the file's size and time."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class _Finder:
    """Serves the modules of plugins, with their submodules, and no others."""

    def __init__(self) -> None:
        self._specs: dict[str, ModuleSpec] = {}

    def serve(self, spec: ModuleSpec) -> None:
        earlier = self._specs.get(spec.name)
        if earlier is not None and _paths(earlier) != _paths(spec):
            # Plugins in two folders may each have a `helper.py`. The first keeps the one that it imported.
            for name in [name for name in sys.modules if name.partition(".")[0] == spec.name]:
                del sys.modules[name]
        self._specs[spec.name] = spec
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name.partition(".")[0] not in self._specs:
            return None
        spec = self._specs.get(name) or PathFinder.find_spec(name, path)
        if spec is not None and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _SourceOnlyLoader(name, spec.loader.path)
        return spec


_FINDER = _Finder()


class PluginCode:
    """A top-level module or package, and those beside it that it imports, directly or not."""

    def __init__(self, own: ModuleSpec) -> None:
        self.name = own.name
        self._loaded_before = set(sys.modules)
        self._folder = os.path.dirname(_paths(own)[0])
        # The content of each file, by its path.
        self._contents: dict[str, bytes] = {}
        # An installed library is known by its version, which is in the name of its metadata.
        self._libraries = sorted(name for name in Disk().names(self._folder) if name.endswith(".dist-info"))
        seen = {own.name, "ddllint", *sys.stdlib_module_names}
        seen.update(name.partition("-")[0].lower() for name in self._libraries)
        pending = [own]
        for spec in pending:
            _FINDER.serve(spec)
            imported = {name for path in _files(spec) for name in _imported_names(self._read(path))}
            pending += filter(None, map(self._beside, sorted(imported - seen)))
            seen |= imported

    def _read(self, path: str) -> bytes:
        if path not in self._contents:
            data = Disk().read(path)
            self._contents[path] = data if isinstance(data, bytes) else b""
        return self._contents[path]

    def _beside(self, name: str) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, [self._folder])
        if spec is None or spec.origin is not None:
            return spec
        # As in Python, a folder without `__init__.py` yields to a library of its name.
        other = _find_installed(name)
        return spec if other is None or other.origin is None else None

    def digest(self) -> str:
        """Call it once the plugin is loaded: it may have changed `sys.path` to import more of its own."""
        for name in sys.modules.keys() - self._loaded_before:
            path = getattr(sys.modules[name], "__file__", None)
            if not path or name.startswith("ddllint.") or any(folder in path for folder in _LIBRARY_FOLDERS):
                continue
            if os.path.realpath(path).startswith(self._folder + os.sep):
                self._read(path)
        files = sorted((path, digest(data)) for path, data in self._contents.items())
        return digest(ascii((files, self._libraries)).encode())


def code_of_file(path: str) -> PluginCode:
    name = f"ddllint_plugin_file_{next(_FILE_NUMBERS)}"
    spec = importlib.util.spec_from_file_location(name, os.path.realpath(path))
    if spec is None:
        raise ImportError("it is not a .py file")
    return PluginCode(spec)


def code_of_module(module: str) -> PluginCode:
    name = module.partition(".")[0]
    spec = _find_installed(name)
    if spec is None:
        raise ModuleNotFoundError(f"No module named {name!r}")
    return PluginCode(spec)


def _find_installed(name: str) -> ModuleSpec | None:
    """What Python would import, whatever the plugins loaded so far have beside them."""
    specs = (finder.find_spec(name, None) for finder in sys.meta_path if finder is not _FINDER)
    return next(filter(None, specs), None)


def _paths(spec: ModuleSpec) -> list[str]:
    """A package's folders, or a module's file."""
    return list(spec.submodule_search_locations or [spec.origin or ""])


def _files(spec: ModuleSpec) -> Iterator[str]:
    if spec.origin is not None:
        yield spec.origin
    for top in spec.submodule_search_locations or ():
        for folder, inner, names in os.walk(top):
            inner[:] = filter(str.isidentifier, inner)
            yield from (os.path.join(folder, name) for name in names if name.endswith(".py"))


def _imported_names(code: bytes) -> Iterator[str]:
    """The top-level names: `a` and `c` for `import a.b, c as d`."""
    for groups in _IMPORT.findall(code):
        for item in b"".join(groups).decode().split(","):
            yield from re.findall(r"\w+", item)[:1]
