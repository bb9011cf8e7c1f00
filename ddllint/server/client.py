"""The capabilities that the editor has announced. Responses use nothing beyond them."""

from dataclasses import dataclass
from typing import Any

# The protocol's number for the diagnostic tag that editors show by fading the code.
_UNNECESSARY = 1


@dataclass(frozen=True)
class Client:
    capabilities: object = None

    def has(self, capability: str) -> Any:
        """The value at a dotted path, like `workspace.apply_edit`, or None."""
        found = self.capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return found

    def lists(self, capability: str, value: object) -> bool:
        return value in (self.has(capability) or ())

    @property
    def can_fade(self) -> bool:
        return self.lists("text_document.publish_diagnostics.tag_support.value_set", _UNNECESSARY)
