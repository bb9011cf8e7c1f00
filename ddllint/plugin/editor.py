"""The public API for a language's editor features. docs/plugins.md is its guide.

It is apart from `ddllint.plugin` so that only the language server pays for importing it.
"""

from ddllint.lint.editor.records import Symbol, SymbolKind
from ddllint.lint.editor.symbols import SymbolSupport

__all__ = ["Symbol", "SymbolKind", "SymbolSupport"]
