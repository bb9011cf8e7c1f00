"""The answers of `ddllint why` for people. Each list is cut, so that the whole fits a screen."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from ddllint.base.terminal import beginning, counted, printable
from ddllint.cli.why_answer import Answer
from ddllint.graph.cycles import Step
from ddllint.lint.value_support import Explanation

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph, Reached

_WIDEST_COLUMN = 72
_WIDEST_VALUE = 100
_DEEPEST_INDENT = 8
# The most lines of each list. Edges get fewer where values take up the screen.
_ORIGIN_LINES = 8
_VALUE_LINES = 12
_EDGE_LINES = 12
_EDGE_LINES_BESIDE_VALUES = 3
_ROOT_LINES = 5
_SCOPE_LINES = 30


class TextWriter:
    def __init__(self, show_all: bool) -> None:
        self._show_all = show_all
        self._has_cut = False

    def about(self, answer: Answer) -> str:
        if answer.kind == "scope":
            held = self._listed([name for names in answer.held.values() for name in names], _SCOPE_LINES)
            blocks = [[*_heading(answer), "A scope needs nothing itself; ask about what it holds:", *held]]
        else:
            blocks = [
                [*_heading(answer), *self._value(answer.name, answer.explanation)],
                self._held(answer),
                self._affected_values(answer),
                self._needs(answer),
                self._users(answer),
                self._other_users(answer.other_users),
                self._doubtful(answer.unevaluated, "that could not be evaluated in full"),
                self._doubtful(answer.possible_roots, "whose schema is uncertain"),
            ]
        if self._has_cut:
            blocks.append(["--show-all lists everything."])
        return "\n".join(_joined(block) for block in blocks if block)

    def between(self, graph: Graph, name: str, other: str, steps: list[Step]) -> str:
        if not steps:
            neither = f"Neither of {name} and {other} needs the other."
            return _joined([f"{name} does not need itself." if name == other else neither])
        heading = f"{steps[0].source} needs {steps[-1].target}, in {counted(len(steps), 'step')}:"
        if steps[0].source != name:
            heading = f"{name} does not need {other}, but {heading}"
        return _joined([heading, *_edge_rows(steps)])

    def _value(self, name: str, explanation: Explanation | None) -> list[str]:
        if explanation is None:
            return []
        if explanation.value is None:
            return [
                "Its default has a `?` name, and so a value for each scope; `ddllint bindings` lists them."
            ]
        value = explanation.value.shown(one_line=not self._show_all)
        if len(value) > _WIDEST_VALUE and not self._show_all:
            value, self._has_cut = beginning(value, _WIDEST_VALUE), True
        # A chain may be costly to follow to its end, so the steps that are cut are not counted.
        origin = iter(explanation.origin)
        steps = list(islice(origin, self._room(_ORIGIN_LINES)))
        rows = _columns(
            ("  " * min(step.depth, _DEEPEST_INDENT) + step.text, str(step.span)) for step in steps
        )
        if next(origin, None):
            rows.append("  …")
            self._has_cut = True
        return [*f"{name} = {value}".split("\n"), *rows]

    def _held(self, answer: Answer) -> list[str]:
        if answer.kind == "file":
            return []
        lines = []
        for kind, names in answer.held.items():
            lines += [f"It has {counted(len(names), kind)}:", *self._listed(names, _EDGE_LINES)]
        return lines

    def _affected_values(self, answer: Answer) -> list[str]:
        if answer.affected_values is None:
            return []
        by_root = answer.other_values
        if not by_root:
            return [_nothing_affected(answer)]
        total = sum(map(len, by_root.values()))
        noun = "value" if by_root == answer.affected_values else "other value"
        lines = [f"A change to it affects {counted(total, noun)} in {counted(len(by_root), 'root')}:"]
        # Unless all fit, the roots share the room alike. Each needs a line for its name and one for the rest.
        room = self._room(_VALUE_LINES)
        share = total if len(by_root) + total <= room else room // len(by_root) - 2
        if share < 1:
            self._has_cut = self._has_cut or total > len(by_root)
            rows = [f"{root}: {_first_of(paths)}" for root, paths in by_root.items()]
            return lines + self._listed(rows, _VALUE_LINES)
        for root, paths in by_root.items():
            lines += [f"  {root}", *(f"  {line}" for line in self._listed(paths, share))]
        return lines

    def _needs(self, answer: Answer) -> list[str]:
        if answer.needs:
            return self._edges("It needs", answer.needs, answer)
        # The origin of a value says what it needs, and more exactly than the graph.
        return [] if answer.needs is None or answer.explanation else ["It needs nothing."]

    def _users(self, answer: Answer) -> list[str]:
        has_values = answer.affected_values is not None
        if answer.affects:
            return self._edges(
                "It is needed by" if has_values else "A change to it affects", answer.affects, answer
            )
        return ["A change to it affects nothing."] if not has_values and _affects_nothing(answer) else []

    def _edges(self, heading: str, reached: list[Reached], answer: Answer) -> list[str]:
        direct = sum(found.distance == 1 for found in reached)
        heading += f" {direct:,} directly"
        if direct < len(reached):
            heading += f", and {len(reached) - direct:,} through those"
        room = self._room(_EDGE_LINES_BESIDE_VALUES if _has_long_values(answer) else _EDGE_LINES)
        return [
            f"{heading}:",
            *_edge_rows([found.step for found in reached[:room]]),
            *self._rest(reached, room),
        ]

    def _other_users(self, by_root: dict[str, list[str]]) -> list[str]:
        if not by_root:
            return []
        rows = [
            f"{root}: {', '.join(names) if self._show_all else _first_of(names)}"
            for root, names in by_root.items()
        ]
        return [f"It is also used in {counted(len(rows), 'other root')}:", *self._listed(rows, _ROOT_LINES)]

    def _doubtful(self, roots: list[str], reason: str) -> list[str]:
        if not roots:
            return []
        heading = f"It may affect more in {counted(len(roots), 'root')} {reason}:"
        return [heading, *self._listed(roots, _ROOT_LINES)]

    def _room(self, lines: int) -> int:
        return sys.maxsize if self._show_all else lines

    def _listed(self, items: Sequence[str], lines: int) -> list[str]:
        room = self._room(lines)
        return [*(f"  {item}" for item in items[:room]), *self._rest(items, room)]

    def _rest(self, items: Sequence[object], shown: int) -> list[str]:
        if len(items) <= shown:
            return []
        self._has_cut = True
        return [f"  … and {len(items) - shown:,} more"]


def _heading(answer: Answer) -> list[str]:
    node = answer.node
    if node is None:
        return []
    type = f": {node['type']}" if node.get("type") else ""
    caption = f' "{node["caption"]}"' if "caption" in node else ""
    return [f"{node['kind']} {answer.name}{type}{caption}  {node['span']}"]


def _affects_nothing(answer: Answer) -> bool:
    """Whether that is known of the whole workspace. What points to a part is looked for in one root only."""
    has_doubt = (
        answer.affects is None or answer.kind == "value" or answer.unevaluated or answer.possible_roots
    )
    return not (has_doubt or answer.affects or answer.other_values or answer.other_users)


def _nothing_affected(answer: Answer) -> str:
    if _affects_nothing(answer):
        return "A change to it affects nothing."
    if answer.unevaluated or answer.possible_roots:
        return "Of the values that could be evaluated, a change to it alters no other."
    return "A change to it alters no other value."


def _has_long_values(answer: Answer) -> bool:
    return answer.explanation is not None or bool(answer.other_values)


def _first_of(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1:,} more"


def _edge_rows(steps: Sequence[Step]) -> list[str]:
    rows = []
    for step in steps:
        via = f"  via {', '.join(step.via)}" if step.via else ""
        rows.append((f"{step.source} {step.kind} {step.target}", f"{step.span}{via}"))
    return _columns(rows)


def _columns(rows: Iterable[tuple[str, str]]) -> list[str]:
    cells = list(rows)
    width = min(max((len(left) for left, _ in cells), default=0), _WIDEST_COLUMN)
    return [f"  {left:<{width}}  {right}" for left, right in cells]


def _joined(lines: list[str]) -> str:
    return "".join(f"{printable(line)}\n" for line in lines)
