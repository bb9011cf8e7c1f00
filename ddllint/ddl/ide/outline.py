"""The symbols of a file, from its syntax tree alone."""

from ddllint.base.source import Source
from ddllint.base.terminal import printable
from ddllint.ddl.syntax.nodes import Block, Node, Typed
from ddllint.ddl.syntax.parser import parse
from ddllint.ddl.syntax.tree import Tree
from ddllint.lint.editor.records import Symbol, SymbolKind

_MAX_DETAIL_LENGTH = 60


def outline(tree: Tree) -> list[Symbol]:
    return _symbols(tree, tree.members)


def parse_outline(source: Source) -> list[Symbol]:
    """The outline of a file that is not open. The syntax tree takes far more memory, so it is not kept."""
    return outline(parse(source))


def _symbols(tree: Tree, members: list[Node]) -> list[Symbol]:
    return [_symbol(tree, member) for member in members if isinstance(member, Typed | Block)]


def _symbol(tree: Tree, member: Typed | Block) -> Symbol:
    name, extent = tree.span(member.at, member.at), tree.span(member.first, member.last)
    if isinstance(member, Typed):
        return Symbol(name, SymbolKind(member.kind), extent, _written_type(tree, member))
    kind = SymbolKind.STRUCT if member.is_struct else SymbolKind.SCOPE
    return Symbol(name, kind, extent, children=_symbols(tree, member.members))


def _written_type(tree: Tree, member: Typed) -> str:
    if isinstance(member.type, Block):
        return member.type.name
    text = tree.span(member.type.first, member.type.last).text
    return printable(" ".join(text.split())[:_MAX_DETAIL_LENGTH])
