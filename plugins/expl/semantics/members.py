"""Looks up the fields and methods that a function's body uses."""

from ..facts import Kind
from ..syntax.lexer import Token
from ..syntax.nodes import Call, Role
from .names import NameChecker
from .spelling import suggestion
from .symbols import UNKNOWN, Symbol, Type, qualified


class MemberChecker(NameChecker):
    def field(self, holder: Type, token: Token) -> Symbol | None:
        symbol, own = holder.find_field(token.text), self.body.holder
        if symbol is None:
            self._no_member(holder, token, "field")
            return None
        self.body.needs.setdefault(("uses", symbol.id), token)
        is_inside = own is not None and (own.find_field(token.text) is symbol or own.is_open)
        if holder.is_class and not is_inside and self.is_first(symbol.id):
            message = f"the field `{symbol.name}` is private to {symbol.holder} and its descendants"
            advice = "only their methods reach it, through `self`; add a method that reads or sets it"
            self.report("private-field", token, message, advice, symbol, group=symbol.id)
        return symbol

    def method(self, call: Call, holder: Type) -> Symbol | None:
        """The method that the receiver's class offers. Any override of it may be the one that runs."""
        token = call.name
        symbol = holder.find_method(token.text)
        if symbol is None:
            if holder is not UNKNOWN:
                self._no_member(holder, token, "method")
            self.model.unsure_calls.append((self.body, holder, call))
            return None
        self.model.callees[call] = (symbol.id, *self.model.hierarchy.overrides(holder, token.text))
        self.body.needs.setdefault(("calls", symbol.id), token)
        self.body.dispatches.setdefault((holder, token.text), token)
        return symbol

    def _no_member(self, holder: Type, token: Token, role: Role) -> None:
        model, name, is_field = self.model, token.text, role == "field"
        if (
            holder.is_open
            or name in model.tree.lost
            or not self.is_first(f"{role} {qualified(holder, name)}")
        ):
            return
        names = (known for each in holder.lineage() for known in (each.fields if is_field else each.methods))
        meant = model.similar(name, names)
        advice = self._other_member(holder, name, is_field) or suggestion(meant)
        *_, root = holder.lineage()
        kind: Kind = "no-such-field" if is_field else "no-such-method"
        self.report(kind, token, f"{holder} has no {role} `{name}`", advice, group=qualified(root, name))
        model.note_unresolved(role, holder.name, name, meant)

    def _other_member(self, holder: Type, name: str, is_field: bool) -> str | None:
        """Advice about a member that has the name, but is not the one that this place needs."""
        if is_field:
            return f"`{name}` is a method; call it, as in `{name}(…)`" if holder.find_method(name) else None
        if holder.find_field(name):
            return f"`{name}` is a field"
        heir = next((each for each in self.model.hierarchy.descendants(holder) if name in each.methods), None)
        return (
            f"{heir} has it, but a variable offers only the methods of its declared class" if heir else None
        )
