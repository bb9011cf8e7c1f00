"""Turns what is typed on the command line into nodes, and finds the graph that has them."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.suggest import unknown
from ddllint.base.terminal import counted
from ddllint.cli.names import full_name
from ddllint.cli.streams import say
from ddllint.ddl.graph.data_graph import ValueGraph
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import ArrayType, Constant, StructType
from ddllint.ddl.semantics.facts import OutOfBounds
from ddllint.graph.queries import Graph
from ddllint.lint.language import BaseProgram

_PATH = re.compile(r"([#\w]+)((?:\.\w+|\[[0-9]{1,20}\])+)")
_STEP = re.compile(r"\.(\w+)|\[(\d+)\]")


class Found(NamedTuple):
    graph: Graph
    names: list[str]
    values: ValueGraph | None


class _Place(NamedTuple):
    constant: Constant
    path: str


def find_nodes(
    names: Sequence[str], program: BaseProgram | None, graph: Graph, values: bool = False
) -> Found:
    """The nodes that `names` mean: in the graph of values if `values` is set or one of them is a path."""
    meant = [_meaning(name, program, graph) for name in names]
    places = [place for place in meant if isinstance(place, _Place)]
    if not values and not places:
        return Found(graph, [name for name in meant if isinstance(name, str)], None)
    if not isinstance(program, Program):
        raise UsageError("--level value is only for DDL")
    with limits.room_to_work():
        data = ValueGraph(graph, program.definitions, program.facts(OutOfBounds), places)
    for name in sorted(constant.name for constant in data.unopened):
        say(f"{name} is too large to take apart, and stays one node")
    return Found(data.graph(), [_value_node(name, data, graph) for name in meant], data)


def _meaning(name: str, program: BaseProgram | None, graph: Graph) -> str | _Place:
    try:
        return _node_name(name, graph)
    except UsageError:
        path = _PATH.fullmatch("".join(name.split()))
        if path is None or not isinstance(program, Program):
            raise
        constants = {key: found for key, found in program.definitions.items() if isinstance(found, Constant)}
        if "[" not in name and not any(key.endswith("#" + path[1].lstrip("#")) for key in constants):
            raise
    constant = constants[full_name(path[1], constants, "constant")]
    return _Place(constant, _checked_path(constant, path[2]))


def _checked_path(constant: Constant, steps: str) -> str:
    path, type, value = constant.name, constant.type, constant.task.value
    for field, digits in _STEP.findall(steps):
        if field and isinstance(type, StructType):
            if field not in type.struct.positions:
                raise UsageError(f"in {path}: {unknown('field', field, type.struct.positions)}")
            index = type.struct.positions[field]
            step, type = f".{field}", type.struct.fields[index].type
        elif digits and isinstance(type, ArrayType):
            index = int(digits)
            step, type = f"[{index}]", type.element
        else:
            raise UsageError(f"{path} has type `{type}`, which has no {'fields' if field else 'elements'}")
        if not isinstance(value, list):
            raise UsageError(f"{path} has no value")
        if index >= len(value):
            raise UsageError(f"{path} has {counted(len(value), 'element')}, so there is no {path}{step}")
        path, value = path + step, value[index]
    return path


def _value_node(meant: str | _Place, data: ValueGraph, graph: Graph) -> str:
    if isinstance(meant, _Place):
        name = data.node_at(*meant)
        if name != meant.path:
            say(f"{meant.path} is no node of its own; taking {name}, which holds it")
        return name
    if meant not in data.nodes:
        raise UsageError(f"the {graph.nodes[meant]['kind']} {meant} is not in the graph of values")
    return meant


def _node_name(name: str, graph: Graph) -> str:
    """A definition as for `full_name`, a file by its path or the end of it, or an unresolved name."""
    kinds = {node: data["kind"] for node, data in graph.nodes(data=True)}
    definitions = [node for node, kind in kinds.items() if kind not in ("file", "unresolved")]
    if any(node in (name, f"#{name}") or node.endswith(f"#{name}") for node in definitions):
        return full_name(name, definitions, "name")
    for candidate in (name, display_path(os.path.realpath(name)), f"unresolved:{name}"):
        if candidate in kinds:
            return candidate
    files = [node for node, kind in kinds.items() if kind == "file" and node.endswith(f"/{name}")]
    if len(files) > 1:
        raise UsageError(f"`{name}` could be {', '.join(files[:8])}{', …' * (len(files) > 8)}")
    return files[0] if files else full_name(name, kinds, "name")
