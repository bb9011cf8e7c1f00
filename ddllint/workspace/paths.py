"""Relations between absolute paths."""

import os
from collections.abc import Iterator, Sequence


def upwards(path: str, top: str | None = None) -> Iterator[str]:
    """A path and the folders above it, as far as `top` or the root of its drive."""
    yield path
    while path != top and (parent := os.path.dirname(path)) != path:
        yield (path := parent)


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def is_checkout(folder: str) -> bool:
    return os.path.lexists(os.path.join(folder, ".git"))


def git_root(path: str) -> str | None:
    return next(filter(is_checkout, upwards(path)), None)


def may_quote(path: str, trusted: Sequence[str] | None) -> bool:
    """Whether a real path is the user's own. `.git` is not: in CI it can hold the checkout's token."""
    if trusted is None:
        return True
    return ".git" not in path.lower().split(os.sep) and any(is_within(path, folder) for folder in trusted)


def is_read_only(path: str) -> bool:
    """Whether a file exists and may not be written. The mode counts too, since root may write any file."""
    try:
        return not os.stat(path).st_mode & 0o222 or not os.access(path, os.W_OK)
    except OSError:
        return False
