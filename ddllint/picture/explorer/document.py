"""Puts the data, the style and the script into one HTML file that needs nothing else."""

import html
import json
import re
from importlib import resources

from ddllint import limits
from ddllint.report.terminal import printable

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)


def to_html(title: str, data: object, svg: str) -> bytes:
    with limits.room_to_work():
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), check_circular=False)
    parts = {
        "title": html.escape(printable(title)),
        "style": _asset("explorer.css"),
        "svg": svg,
        # With no `<` in it, no text can end the script element.
        "data": text.replace("<", "\\u003c"),
        "script": _script("main.js", set()),
    }
    # One pass, so that users' text is never taken for a slot.
    pieces = re.split(r"\{\{(\w+)\}\}", _asset("explorer.html"))
    pieces[1::2] = [parts[slot] for slot in pieces[1::2]]
    # A byte that is not UTF-8 is a lone surrogate, for which Python's escape is also JSON's.
    return b"".join(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def _script(module: str, seen: set[str]) -> str:
    """A module after those that it imports. In the page they share one scope, so no two may use one name."""
    if module in seen:
        return ""
    seen.add(module)
    text = _asset(module)
    return "".join(_script(other, seen) for other in _IMPORT.findall(text)) + _IMPORT.sub("", text)


def _asset(name: str) -> str:
    return resources.files("ddllint.picture.explorer").joinpath(name).read_text(encoding="utf-8")
