"""Replaces a file's content all at once, so that no reader and no crash sees half of it."""

import contextlib
import os
import stat


def write_atomically(path: str, data: bytes) -> None:
    """Keeps the file's permissions and owner, and writes through a symlink."""
    path = os.path.realpath(path)
    folder = os.path.dirname(path)
    temporary = os.path.join(folder, f".ddllint-{os.getpid()}-{os.urandom(4).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            with contextlib.suppress(FileNotFoundError):
                _copy_access(os.stat(path), temporary)
            file.write(data)
        os.replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise


def _copy_access(old: os.stat_result, path: str) -> None:
    if hasattr(os, "chown"):
        with contextlib.suppress(PermissionError):
            os.chown(path, old.st_uid, old.st_gid)
    os.chmod(path, stat.S_IMODE(old.st_mode))
