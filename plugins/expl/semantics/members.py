"""Looks up the fields and methods that a function's body uses."""

from ..facts import Kind
from ..syntax.lexer import Token
from ..syntax.nodes import Call, Role
from .names import NameChecker
from .spelling import suggestion
from .symbols import UNKNOWN, Symbol, Type, qualified


class MemberChecker(NameChecker):
    def field(self, container: Type, token: Token) -> Symbol | None:
        symbol, own = container.find_field(token.text), self.body.container
        if symbol is None:
            self._no_member(container, token, "field")
            return None
        self.body.dependencies.setdefault(("uses", symbol.id), token)
        is_inside = own is not None and (own.find_field(token.text) is symbol or own.is_open)
        if container.is_class and not is_inside and self.is_first(symbol.id):
            message = f"the field `{symbol.name}` is private to {symbol.container} and its descendants"
            advice = "only their methods reach it, through `self`; add a method that reads or sets it"
            self.report("private-field", token, message, advice, symbol, group=symbol.id)
        return symbol

    def method(self, call: Call, container: Type) -> Symbol | None:
        """The method that the receiver's class has or inherits. Any override of it may run instead."""
        token = call.name
        symbol = container.find_method(token.text)
        if symbol is None:
            if container is not UNKNOWN:
                self._no_member(container, token, "method")
            self.model.unresolved_calls.append((self.body, container, call))
            return None
        self.model.callees[call] = (symbol.id, *self.model.hierarchy.overrides(container, token.text))
        self.body.dependencies.setdefault(("calls", symbol.id), token)
        self.body.dispatches.setdefault((container, token.text), token)
        return symbol

    def _no_member(self, container: Type, token: Token, role: Role) -> None:
        model, name, is_field = self.model, token.text, role == "field"
        if (
            container.is_open
            or (is_field and any(each.lacks_decl for each in container.self_and_ancestors()))
            or name in model.tree.maybe_declared
            or not self.is_first(f"{role} {qualified(container, name)}")
        ):
            return
        names: list[str] = []
        for each in container.self_and_ancestors():
            names += each.fields if is_field else each.methods
        suggested = model.similar(name, names)
        advice, fix = self._other_member(container, name, is_field), None
        if advice is None:
            advice, fix = suggestion(suggested), model.respelling([token], suggested)
        *_, root = container.self_and_ancestors()
        kind: Kind = "no-such-field" if is_field else "no-such-method"
        message = f"{container} has no {role} `{name}`"
        self.report(kind, token, message, advice, group=qualified(root, name), fix=fix)
        model.note_unresolved(role, container.name, name, suggested)

    def _other_member(self, container: Type, name: str, is_field: bool) -> str | None:
        """Advice about a member that has the name, but is not the one that is needed here."""
        if is_field and container.find_method(name):
            return f"`{name}` is a method; call it, as in `{name}(…)`"
        if is_field:
            return None
        if container.find_field(name):
            return f"`{name}` is a field"
        for descendant in self.model.hierarchy.descendants(container):
            if name in descendant.methods:
                return f"{descendant} has it, but a variable offers only the methods of its declared class"
        return None
