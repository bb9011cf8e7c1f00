"""How sources reach the engine, which does no I/O itself."""

from typing import NamedTuple, Protocol

from ddllint.ddl.syntax.tree import Tree


class Loaded(NamedTuple):
    """A file, or why there is none.

    `location` is the path by which it was reached, which its own includes are relative to. The
    tree's source has the real path. `failure` is a `FailedInclude` reason.
    """

    location: str
    tree: Tree | None
    failure: str = ""
    detail: str = ""
    is_absolute: bool = False
    on_disk: str | None = None


class Loader(Protocol):
    def include(self, location: str, name: str) -> Loaded:
        """The file that `include <name>` means in the file at `location`."""


class Target(NamedTuple):
    """The widths of `int`, `sint` and `uint`, and of `ulen`."""

    int_bits: int = 32
    ulen_bits: int = 64
