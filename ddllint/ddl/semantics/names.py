"""Name look-up. A qualified name is tried as a whole from each scope in which its form lets it start."""

from collections.abc import Iterator, Sequence

from ddllint.base.suggest import Suggester
from ddllint.ddl.semantics.definitions import Constant, Definition, Scope


def _split(scope: Scope, text: str) -> tuple[list[Scope], list[str]]:
    """The scopes to try, innermost first, and the parts of the name."""
    chain = [scope]
    while chain[-1].parent is not None:
        chain.append(chain[-1].parent)
    parts = text.split("#")
    if not parts[0]:
        return chain[-1:], parts[1:]
    if parts[0][0] == ".":
        up = len(parts[0]) - 1
        return chain[up : up + 1], parts[1:]
    return chain, parts


def homes(scope: Scope, text: str) -> Iterator[Scope]:
    """The scopes in which the last part of a name is looked up, innermost first."""
    if "#" not in text:
        outer: Scope | None = scope
        while outer is not None:
            yield outer
            outer = outer.parent
        return
    starts, parts = _split(scope, text)
    for start in starts:
        home: Scope | None = start
        for part in parts[:-1]:
            home = home.scopes.get(part) if home else None
        if home is not None:
            yield home


def last_part(text: str) -> str:
    return text.rpartition("#")[2]


def find_constant(scope: Scope, text: str) -> Constant | None:
    found = scope.constants.get(text) or scope.found.get(text)
    if found is None:
        last = last_part(text)
        found = next((home.constants[last] for home in homes(scope, text) if last in home.constants), None)
        scope.found[text] = found
    return found


def find_type(scope: Scope, text: str) -> Definition | None:
    found = scope.types.get(text) or scope.found_types.get(text)
    if found is None:
        last = last_part(text)
        found = next((home.types[last] for home in homes(scope, text) if last in home.types), None)
        scope.found_types[text] = found
    return found


def find_scope(scope: Scope, text: str) -> Scope | None:
    last = last_part(text)
    return next((home.scopes[last] for home in homes(scope, text) if last in home.scopes), None)


def absolute_names(scope: Scope, text: str) -> list[str]:
    """What a name may mean from a scope, innermost first."""
    starts, parts = _split(scope, text)
    return ["#".join([start.name, *parts]) for start in starts]


def _searched(scope: Scope, text: str) -> Iterator[Scope]:
    """The scopes in which some part of a name is looked up."""
    starts, parts = _split(scope, text)
    for start in starts:
        home: Scope | None = start
        for part in parts:
            if home is None:
                break
            yield home
            home = home.scopes.get(part)


def may_be_lost(scope: Scope, text: str, uncertain_names: set[str]) -> bool:
    """Whether text that could not be read might have defined this name."""
    if not uncertain_names.isdisjoint(text.split("#")):
        return True
    return any(home.incomplete for home in _searched(scope, text))


def absent_definers(scope: Scope, text: str, uncertain_names: set[str]) -> set[str]:
    """The absent generated files that might define this name. Empty if text with an error might too."""
    searched = list(_searched(scope, text))
    if not uncertain_names.isdisjoint(text.split("#")) or any(home.damaged for home in searched):
        return set()
    return {path for home in searched for path in home.absent_files}


def may_be_hidden(scope: Scope, text: str, found: Definition) -> bool:
    """Whether text that could not be read might have defined this name in a scope nearer than `found`'s."""
    if found.scope is scope and "#" not in text:
        return False
    starts, parts = _split(scope, text)
    depth = found.scope.depth - (len(parts) - 1)
    return any(start.incomplete for start in starts if start.depth > depth)


def alternatives(scope: Scope, text: str, types: bool, only_similar: bool = False) -> Iterator[str]:
    """Names that do resolve from `scope` and differ from `text` in one part."""
    starts, parts = _split(scope, text)
    prefix = text[: len(text) - len("#".join(parts))]
    for home in starts:
        index = 0
        while index < len(parts) - 1 and parts[index] in home.scopes:
            home = home.scopes[parts[index]]
            index += 1
        before = prefix + "".join(f"{part}#" for part in parts[:index])
        after = parts[index + 1 :]
        table = "types" if types else "constants"
        if after:
            table = "scopes"
        words = _similar(home, table, parts[index]) if only_similar else getattr(home, table)
        for word in words:
            candidate = before + "#".join([word, *after])
            if not after or (find_type(scope, candidate) if types else find_constant(scope, candidate)):
                yield candidate


def _similar(home: Scope, table: str, word: str) -> Sequence[str]:
    if table not in home.suggesters:
        home.suggesters[table] = Suggester(getattr(home, table))
    return home.suggesters[table].shortlist(word)
