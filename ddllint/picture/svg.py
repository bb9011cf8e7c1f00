"""Has Graphviz lay out DOT: through pygraphviz if that is installed, or else the `dot` program."""

import importlib
import os
import re
import subprocess
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import ModuleType

from ddllint.base.errors import UsageError
from ddllint.workspace.programs import find_program


def find_graphviz() -> Callable[[str], str] | None:
    """A function from DOT to an `<svg>` element, if Graphviz is installed."""
    try:
        return partial(_with_library, importlib.import_module("pygraphviz"))
    except ImportError:
        program = find_program("dot", (".exe", ".bat", ".cmd"))
    return partial(_with_program, program) if program else None


def _with_library(pygraphviz: ModuleType, dot: str) -> str:
    try:
        with _quiet():
            return _element(pygraphviz.AGraph(string=dot).draw(format="svg", prog="dot"), "")
    except (OSError, ValueError, RuntimeError) as error:
        raise _failure(str(error)) from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Graphviz and its font libraries write remarks straight to standard error."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere, warnings.catch_warnings(action="ignore"):
            os.dup2(nowhere.fileno(), 2)
            yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


def _with_program(program: str, dot: str) -> str:
    try:
        result = subprocess.run([program, "-Tsvg"], input=dot.encode(), capture_output=True, check=False)
    except OSError as error:
        raise _failure(f"cannot run {program} ({error.strerror})") from None
    complaint = result.stderr.decode(errors="replace").strip()
    return _element(result.stdout, complaint or f"{program} ended with status {result.returncode}")


def _element(output: bytes, complaint: str) -> str:
    """The prologue names Graphviz's version and a DTD on the web; comments repeat the names."""
    text = output.decode(errors="replace").replace("\r\n", "\n")
    if "</svg>" not in text:
        raise _failure(complaint or "it wrote nothing")
    return re.sub(r"<!--.*?-->\n?", "", text[text.index("<svg") :], flags=re.DOTALL)


def _failure(reason: str) -> UsageError:
    return UsageError(f"Graphviz could not draw the graph: {reason}; try --focus, --level or --edges")
