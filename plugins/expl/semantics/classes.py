"""Declares the members of classes, and checks what they inherit."""

from ..syntax.nodes import ClassDefinition
from .functions import Functions
from .hierarchy import Hierarchy
from .model import Model
from .signatures import difference
from .symbols import UNKNOWN, Symbol, Type
from .variables import Declarer


def declare_classes(declarer: Declarer, classes: dict[ClassDefinition, Type]) -> None:
    model = declarer.model
    for definition, container in classes.items():
        _link_parent(model, definition, container)
        container.lacks_decl = bool(definition.methods) and not (definition.has_decl or definition.members)
        # Members outside a `decl` block are a syntax error, which covers the methods that they leave out.
        methods = Functions(declarer, container, definition.has_decl or not definition.members)
        _declare_members(declarer, definition, container, methods)
        methods.define(definition.methods)
        methods.report_missing()
    model.hierarchy = Hierarchy(model.classes)
    for container in classes.values():
        if container.parent:
            _check_inherited(declarer, container, container.parent)


def _link_parent(model: Model, definition: ClassDefinition, child: Type) -> None:
    if definition.damaged:
        child.is_open = True
    if not definition.parents:
        return
    token, *others = definition.parents
    parent = model.named_type(token, child.id, wants_class=True)
    if parent.is_class and child not in parent.self_and_ancestors():
        child.parent = parent
    if child.parent is None or others:
        child.is_open = True
    if others:
        model.report("invalid-parent", others[0], f"{child} can have only one parent", child.id)
    elif parent is child:
        model.report("invalid-parent", token, f"{child} cannot extend itself", child.id)
    elif parent is not UNKNOWN and not parent.is_class:
        model.report("invalid-parent", token, f"{child} extends {parent}, which is not a class", child.id)
    elif parent.token and parent.token.start > token.start:
        message = f"{child} extends {parent}, which is defined later"
        advice = f"define {parent} before {child}"
        model.report(
            "invalid-parent", token, message, child.id, advice, (parent.token, f"{parent} is defined")
        )


def _declare_members(
    declarer: Declarer, definition: ClassDefinition, container: Type, methods: Functions
) -> None:
    late = []
    for declaration in definition.members:
        if declaration.parameters is not None:
            methods.declare(declaration)
            continue
        declarer.field(declaration, container, container.fields, definition.name)
        if methods.declared:
            late.append(declaration.name)
    if late and definition.has_decl:
        message = f"the field `{late[0].text}` is declared after a method"
        advice = "a class's `decl` block has its fields first, and then its methods"
        declarer.model.report("syntax-error", late[0], message, container.id, advice)


def _check_inherited(declarer: Declarer, child: Type, parent: Type) -> None:
    for name, field in child.fields.items():
        if first := parent.find_field(name):
            message = f"{child} already inherits a field `{name}` from {first.container}"
            declarer.duplicate(field.token, first.token, message, field.id)
            if first.type is not field.type:
                field.type = UNKNOWN
    for name, method in child.methods.items():
        if original := parent.find_method(name):
            _check_override(declarer.model, method, original)


def _check_override(model: Model, method: Symbol, original: Symbol) -> None:
    found = difference(method, original)
    if found is None:
        return
    model.report(
        "signature-mismatch",
        found[0],
        f"`{method.id}` overrides `{original.id}`, but {found[1]}",
        method.id,
        "an override has the same signature; there is no overloading",
        (original.token, f"`{original.id}` is declared"),
        group=original.id,
    )
    # A call may have been written for either.
    method.parameters = None
    if method.type is not original.type:
        method.type = UNKNOWN
