"""What the editor has announced that it understands. Answers hold nothing beyond that."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from lsprotocol import types as lsp

Kind = TypeVar("Kind", lsp.SymbolKind, lsp.CompletionItemKind)
# The first version of the protocol had this many kinds of symbol, and as many of completion.
_FIRST_KINDS = 18
_OLDER_KIND: Mapping[str, str] = {"Struct": "Class", "TypeParameter": "Class", "Constant": "Variable"}


@dataclass(frozen=True)
class Warned:
    """An answer to a request, with a warning to show beside it."""

    answer: object
    warning: str


@dataclass(frozen=True)
class Client:
    capabilities: lsp.ClientCapabilities = field(default_factory=lsp.ClientCapabilities)

    def has(self, capability: str) -> Any:
        """The value at a dotted path, like `workspace.apply_edit`, or None."""
        found: object = self.capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return found

    def lists(self, capability: str, value: object) -> bool:
        return value in (self.has(capability) or ())

    def kind(self, capability: str, kind: Kind) -> Kind:
        """A kind of symbol or completion, or an older one in its place."""
        known = kind <= _FIRST_KINDS or self.lists(f"{capability}.value_set", kind)
        return kind if known else type(kind)[_OLDER_KIND[kind.name]]
