"""Puts the data, the style and the script into one HTML file that needs nothing else."""

import base64
import html
import json
import re
import zlib
from importlib import resources

from ddllint.base import limits
from ddllint.base.terminal import printable

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
# Beyond this many bytes the data is compressed. Below, the page can be searched and compared as text.
_MOST_PLAIN = 3_000_000


def to_html(title: str, data: object, svg: str) -> bytes:
    parts = {
        "title": html.escape(printable(title)),
        "style": _asset("explorer.css"),
        "svg": svg,
        "script": _script("main.js", set()),
    }
    # One pass, so that users' text is never taken for a slot.
    pieces = re.split(r"\{\{(\w+)\}\}", _asset("explorer.html"))
    slots = {slot: _encoded(text) for slot, text in parts.items()} | {"data": _packed(data)}
    return b"".join(slots[piece] if index % 2 else piece.encode() for index, piece in enumerate(pieces))


def _packed(data: object) -> bytes:
    """JSON, or if that is large, a JSON string with its compressed form in base64."""
    with limits.room_to_work():
        text = _encoded(json.dumps(data, ensure_ascii=False, separators=(",", ":"), check_circular=False))
    if len(text) > _MOST_PLAIN:
        return b'"%s"' % base64.b64encode(zlib.compress(text, level=1))
    # With no `<` in it, no text can end the script element.
    return text.replace(b"<", b"\\u003c")


def _encoded(text: str) -> bytes:
    """A byte that is not UTF-8 is a lone surrogate, for which Python's escape is also JSON's."""
    return text.encode("utf-8", "backslashreplace")


def _script(module: str, seen: set[str]) -> str:
    """A module after those that it imports. In the page they share one scope, so no two may use one name."""
    if module in seen:
        return ""
    seen.add(module)
    text = _asset(module)
    return "".join(_script(other, seen) for other in _IMPORT.findall(text)) + _IMPORT.sub("", text)


def _asset(name: str) -> str:
    return resources.files("ddllint.picture.explorer").joinpath(name).read_text(encoding="utf-8")
