"""A graph as plain data, for other programs: node-link JSON and GraphML."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import networkx as nx

from ddllint.base.terminal import printable
from ddllint.graph.queries import Graph
from ddllint.report.as_json import Places, dump

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def to_json(graph: Graph) -> str:
    return dump(nx.node_link_data(_plain(graph), edges="edges"))


def to_graphml(graph: Graph) -> str:
    """GraphML has no lists, and XML no way to write some characters."""
    plain = _plain(graph)
    flat: Graph = nx.MultiDiGraph()
    for name, node in plain.nodes(data=True):
        node["findings"] = " ".join(finding["rule"] for finding in node["findings"])
        node.pop("members", None)
        flat.add_node(_for_xml(name), **{key: _for_xml(value) for key, value in node.items()})
    # An edge's key becomes its id, which must be unique in the file.
    for index, (source, target, edge) in enumerate(plain.edges(data=True)):
        if "via" in edge:
            edge["via"] = " ".join(edge["via"])
        values = {key: _for_xml(value) for key, value in edge.items()}
        flat.add_edge(_for_xml(source), _for_xml(target), f"e{index}", **values)
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *nx.generate_graphml(flat), ""])


def _for_xml(value: Any) -> Any:
    return _NOT_XML.sub(lambda m: printable(m[0]), value) if isinstance(value, str) else value


def _plain(graph: Graph) -> Graph:
    places = Places()
    plain: Graph = nx.MultiDiGraph()
    for name, node in graph.nodes(data=True):
        findings = [
            {"rule": f.rule, "severity": f.severity.value, "message": f.message, **places.of(f.span)}
            for f in node.get("findings", ())
        ]
        members = {"members": node["members"]} if "members" in node else {}
        plain.add_node(name, **_values(node, places), **members, findings=findings)
    for source, target, key, edge in graph.edges(keys=True, data=True):
        via = {"via": edge["via"]} if "via" in edge else {}
        plain.add_edge(source, target, key, **_values(edge, places), **via)
    return plain


def _values(attributes: Mapping[str, Any], places: Places) -> dict[str, Any]:
    scalars = {key: value for key, value in attributes.items() if isinstance(value, str | int | float)}
    return {**scalars, "cycle": attributes.get("cycle", False), **places.of(attributes["span"])}
