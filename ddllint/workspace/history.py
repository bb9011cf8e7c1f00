"""Looks back through the commits that changed some files, as far as the clone has them."""

from collections.abc import Sequence

from ddllint.workspace.commits import resolve, try_git
from ddllint.workspace.git import name_of

_MAX_MERGES = 2


def before_change(top: str, commit: str, paths: Sequence[str]) -> str | None:
    """The commit before the latest change to the files."""
    changes = _changes(top, ["--max-count=1", commit], paths)
    return resolve(top, f"{changes[0]}^") if changes else None


def parents_of_merges(top: str, commit: str, paths: Sequence[str]) -> list[str]:
    """The parents of the latest merges in which the files differed."""
    merges = _changes(top, ["--full-history", "--merges", f"--max-count={_MAX_MERGES}", commit], paths)
    return [parent for merge in merges for side in "12" if (parent := resolve(top, f"{merge}^{side}"))]


def _changes(top: str, options: Sequence[str], paths: Sequence[str]) -> list[str]:
    names = {name_of(top, path) for path in paths}
    names = {f":(literal){name}" for name in names if not name.startswith("../")}
    listing = try_git(top, ["rev-list", *options, "--", *sorted(names)]) if names else None
    return (listing or b"").decode().split()
