"""Standard output for results, standard error for the rest. Both are UTF-8 in every locale."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from ddllint.base.atomic import write_atomically
from ddllint.base.errors import UsageError

if TYPE_CHECKING:
    from ddllint.workspace.workspace import Workspace

_VIRTUAL_TERMINAL = 0x4
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1


def write(result: str | bytes, path: str | None = None) -> None:
    """Write a result to standard output, or to the file given with --output-file."""
    data = result if isinstance(result, bytes) else result.encode("utf-8", "backslashreplace")
    if path is None or path == "-":
        _send(sys.stdout, data)
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe is not to be replaced.
            with open(path, "wb") as file:
                file.write(data)
        else:
            os.makedirs(os.path.dirname(os.path.abspath(path)), exist_ok=True)
            write_atomically(path, data)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None


def say(line: str) -> None:
    """One line on standard error."""
    from ddllint.base.terminal import printable

    _send(sys.stderr, printable(line).encode() + b"\n")


def say_block(text: str) -> None:
    """Text that is fit to print already."""
    _send(sys.stderr, text.encode("utf-8", "backslashreplace"))


def _send(stream: TextIO, data: bytes) -> None:
    stream.flush()
    view = memoryview(data)
    try:
        while view:  # An unbuffered stream may take only a part.
            view = view[stream.buffer.write(view) :]
        stream.buffer.flush()
    except OSError as error:
        if os.name == "nt" and error.errno == errno.EINVAL:  # How Windows says that the reader has gone.
            raise BrokenPipeError from None
        raise


def wants_color(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or (os.environ.get("TERM") != "dumb" and _shows_color(stream))


def _shows_color(stream: TextIO) -> bool:
    """A classic Windows console prints escape codes as they are, except in virtual terminal mode."""
    if sys.platform == "win32" and stream.isatty():
        import ctypes
        import msvcrt

        console, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        system = ctypes.windll.kernel32
        # Wine's console accepts the mode, and prints the codes all the same.
        return bool(
            not hasattr(ctypes.windll.ntdll, "wine_get_version")
            and system.GetConsoleMode(console, ctypes.byref(mode))
            and system.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL)
        )
    return stream.isatty()


class ProgressLine:
    """A line on a terminal that shows progress, once a run has lasted long enough to wonder about."""

    def __init__(self) -> None:
        self.next = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")
        self.shown = ""

    def update(self, done: int, total: int) -> None:
        self.show(f"Checking {done:,} of {total:,}")

    def show(self, text: str) -> None:
        if time.monotonic() >= self.next:
            self.next, self.shown = time.monotonic() + _REDRAW_SECONDS, text
            say_block(f"\r{self.shown}")

    def clear(self) -> None:
        if self.shown:
            say_block(f"\r{' ' * len(self.shown)}\r")


@contextmanager
def progress(activity: str) -> Iterator[None]:
    """Count the seconds on a terminal, for work that has no steps to count."""
    if not sys.stderr.isatty():
        yield
        return
    import threading

    line, start, done = ProgressLine(), time.monotonic(), threading.Event()

    def tick() -> None:
        while not done.wait(_REDRAW_SECONDS):
            line.show(f"{activity}, {time.monotonic() - start:.0f} s")

    thread = threading.Thread(target=tick, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        line.clear()


def protect_sources(path: str | None, workspace: "Workspace") -> None:
    """`--output-file a.ddl b.ddl` is a forgotten file name, not a wish to lose a.ddl."""
    if path is None or path == "-":
        return
    located = workspace.files.located(path)
    if located in workspace.paths or workspace.languages.is_source_name(located):
        raise UsageError(f"--output-file {path} is named like a source file; choose another name")
