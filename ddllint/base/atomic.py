"""Replaces a file's content so that no crash loses it, and where possible all at once."""

import contextlib
import os
import stat
import sys


def write_atomically(path: str, data: bytes) -> None:
    """Keeps permissions, owner, extended attributes and hard links, and writes through a symlink.

    A new file is renamed over the old one if it can be given all of those. If not, that is overwritten.
    """
    path = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(path), f".ddllint-{os.getpid()}-{os.urandom(4).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            can_replace = _copy_metadata(path, temporary)
            file.write(data)
        if can_replace:
            _replace(temporary, path)
            return
    except BaseException:
        if not _is_last_copy(temporary, path):
            with contextlib.suppress(OSError):
                os.unlink(temporary)
        raise
    _overwrite(path, data, temporary)


def _is_last_copy(temporary: str, path: str) -> bool:
    """A replacement that fails on Windows may have removed the old file already."""
    return sys.platform == "win32" and os.path.exists(temporary) and not os.path.exists(path)


def _copy_metadata(path: str, temporary: str) -> bool:
    """Whether the temporary file can then stand in for the other."""
    try:
        old = os.stat(path)
    except FileNotFoundError:
        return True
    is_complete = old.st_nlink <= 1
    if sys.platform != "win32":
        try:
            os.chown(temporary, old.st_uid, old.st_gid)
            is_complete = _copy_attributes(path, temporary) and is_complete
        except OSError:
            is_complete = False
    os.chmod(temporary, stat.S_IMODE(old.st_mode))
    return is_complete


def _copy_attributes(path: str, temporary: str) -> bool:
    """They include access control lists. Python can read them only on Linux."""
    if not hasattr(os, "listxattr"):
        return False
    wanted = _attributes(path)
    for name, value in wanted.items() - _attributes(temporary).items():
        os.setxattr(temporary, name, value)
    # The new file may have inherited more from its folder.
    return _attributes(temporary) == wanted


def _attributes(path: str) -> dict[str, bytes]:
    try:
        names = os.listxattr(path)
    except OSError:  # The file system has none.
        return {}
    return {name: os.getxattr(path, name) for name in names}


def _replace(temporary: str, path: str) -> None:
    if sys.platform == "win32" and os.path.exists(path):
        import ctypes

        # Unlike a rename, this keeps the access control list and the alternate data streams.
        if ctypes.windll.kernel32.ReplaceFileW(path, temporary, None, 0, None, None):
            return
    os.replace(temporary, path)


def _overwrite(path: str, data: bytes, copy: str) -> None:
    """`copy` has the new content. It is left behind only if the file may be incomplete."""
    is_intact = True
    try:
        with open(path, "r+b", buffering=0) as file:
            old = file.read()
            is_intact = False
            try:
                _fill(file.fileno(), data)
            except BaseException:
                _fill(file.fileno(), old)
                is_intact = True
                raise
            is_intact = True
    finally:
        if is_intact:
            with contextlib.suppress(OSError):
                os.unlink(copy)


def _fill(descriptor: int, data: bytes) -> None:
    os.lseek(descriptor, 0, os.SEEK_SET)
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]
    os.ftruncate(descriptor, len(data))
