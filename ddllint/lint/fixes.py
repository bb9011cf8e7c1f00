"""Applies fixes to the bytes of a file, and writes them back safely."""

import os
from collections.abc import Iterable

from ddllint.base.atomic import write_atomically
from ddllint.base.source import Source, display_path
from ddllint.lint.finding import Edit, Fix


def apply_fixes(source: Source, fixes: Iterable[Fix]) -> tuple[bytes, int]:
    """The new bytes and the number of fixes in them. One that touches another waits for a next pass."""
    if _encode(source, source.text) != source.data:
        return source.data, 0  # Damaged UTF-16: saving the text would lose bytes.
    edits: list[Edit] = []
    reached, count, to_utf8 = -1, 0, False
    for fix in sorted(fixes, key=lambda fix: min(edit.span.start for edit in fix.edits)):
        own = sorted(fix.edits, key=lambda edit: (edit.span.start, edit.span.end))
        touches = own[0].span.start == reached and (own[0].text or edits[-1].text)
        if own[0].span.start >= reached and not touches:
            edits += own
            reached, count, to_utf8 = own[-1].span.end, count + 1, to_utf8 or fix.to_utf8
    pieces, at = [], 0
    for edit in edits:
        pieces += [source.text[at : edit.span.start], edit.text]
        at = edit.span.end
    text = "".join([*pieces, source.text[at:]])
    return (text.encode("utf-8", "surrogateescape") if to_utf8 else _encode(source, text)), count


def _encode(source: Source, text: str) -> bytes:
    return source.mark + text.encode(source.encoding, "surrogateescape")


def save(original: Source, data: bytes) -> str | None:
    """Write a fixed file. The result is why it was left alone, if it was."""
    try:
        with open(original.path, "rb") as file:
            if file.read() != original.data:
                return "it changed while it was being checked"
        if not os.access(original.path, os.W_OK) or not os.stat(original.path).st_mode & 0o222:
            return "it is read-only"
        write_atomically(original.path, data)
    except OSError as error:
        return error.strerror or str(error)
    return None


def diff(original: Source, data: bytes) -> bytes:
    """A unified diff that `patch` and `git apply` take."""
    import difflib

    name = display_path(original.path).encode("utf-8", "surrogateescape")
    old, new = _lines(original.data), _lines(data)
    lines = difflib.diff_bytes(difflib.unified_diff, old, new, b"a/" + name, b"b/" + name)
    return b"".join(
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n" for line in lines
    )


def _lines(data: bytes) -> list[bytes]:
    *whole, rest = data.split(b"\n")
    return [line + b"\n" for line in whole] + ([rest] if rest else [])
