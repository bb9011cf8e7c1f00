"""Keeps the text of private files from being shown as names."""

import re
from collections.abc import Collection
from itertools import count
from typing import Any

from ddllint.base import limits
from ddllint.base.source import Source
from ddllint.checking.run.session import Session
from ddllint.lint.language import BaseProgram
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Root

_WORD = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_PLACEHOLDER = "left_out_"


def with_public_names(
    session: Session, root: Root | str, program: BaseProgram, private: Collection[str]
) -> BaseProgram:
    """The program of a root, with placeholders for the names that only damaged `private` files have.

    After a syntax error, any word may be taken for a name. `text key = my own hunter2 = 1;` lacks its quotes,
    and is read as if it defined `hunter2`.
    """
    placeholders = (f"{_PLACEHOLDER}{number}" for number in count(1))
    # With other words in it, the parser may recover in another way.
    while words := _doubtful_words(program, private):
        renamed = dict(zip(words, placeholders, strict=False))
        overlays = {one.path: _renamed(one, renamed) for one in program.sources if one.path in private}
        session = session.with_files(Files({**session.files.overlays, **overlays}, session.files))
        with limits.room_to_work():
            program = session.load(root).program
    return program


def _doubtful_words(program: BaseProgram, private: Collection[str]) -> list[str]:
    damaged = {source for source in program.damaged_sources() if source.path in private}
    if not damaged:
        return []
    labels = [node["label"] for _, node in program.graph.nodes(data=True) if _is_defined_in(node, damaged)]
    public = set()
    for source in program.sources:
        public.update(_WORD.findall(source.path))
        if source.path not in private:
            public.update(_WORD.findall(source.text))
    written = set(_WORD.findall(" ".join(source.text for source in damaged)))
    words = dict.fromkeys(_WORD.findall(" ".join(labels)))
    hidden = written - public
    return [word for word in words if word in hidden and not word.startswith(_PLACEHOLDER)]


def _is_defined_in(node: dict[str, Any], sources: set[Source]) -> bool:
    return node["kind"] not in ("file", "unresolved") and node["span"].source in sources


def _renamed(source: Source, names: dict[str, str]) -> bytes:
    text = _WORD.sub(lambda word: names.get(word[0], word[0]), source.text)
    return text.encode(errors="surrogateescape")
