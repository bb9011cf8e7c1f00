"""Rules about unused definitions and includes."""

from collections.abc import Iterator, Mapping

from ddllint.plugin import (
    Finding,
    Program,
    Rule,
    RuleClass,
    facts,
)


def _entry_points(program: Program, options: Mapping[str, object]) -> list[str] | None:
    given = options.get("entry-points")
    return program.entry_points(given) if isinstance(given, list) else None


def _is_incomplete(program: Program) -> bool:
    """Text that is broken or absent may use anything."""
    kinds = facts.SyntaxProblem, facts.FailedInclude, facts.FailedPrelude, facts.UnknownName
    return any(any(program.facts(kind)) for kind in kinds)


class UnusedDefinition(Rule):
    """A constant or type cannot be reached from the config's `entry-points`.

    Without `entry-points` every constant is one, so only types can be unused. Preludes, and
    programs that have no entry point, are not checked.

    ```toml ddllint.toml
    entry-points = ["window"]
    ```
    ```ddl bad
    int margin = 4;
    int window = 640;
    ```
    ```ddl good
    int margin = 4;
    int window = 640 + margin;
    ```
    """

    name = "unused-definition"
    family = "unused"
    default = False
    unanimous = True

    def check(self, program: Program) -> Iterator[Finding]:
        entries = _entry_points(program, self.options)
        if entries is None:
            entries = [
                name for name, definition in program.definitions.items() if definition.kind == "constant"
            ]
        if not entries or _is_incomplete(program):
            return
        import networkx as nx

        graph = program.graph
        needs: nx.DiGraph[str] = nx.DiGraph([("", entry) for entry in entries])
        for user, used, edge in graph.edges(data=True):
            if edge["kind"] != "contains" or graph.nodes[used]["kind"] == "field":
                needs.add_edge(user, used)
        reached = nx.descendants(needs, "")
        # A struct that holds something in use is needed as its scope.
        reached |= {name[:at] for name in reached for at, char in enumerate(name) if char == "#"}
        for name, definition in program.definitions.items():
            if name not in reached and definition.kind != "field" and not graph.nodes[name]["prelude"]:
                message = f"the {definition.kind} `{definition}` cannot be reached from any entry point"
                yield self.finding(definition.span, message, definition=name, key="")


class UnusedInclude(Rule):
    """Nothing outside an included file uses what it defines.

    A file that holds one of the config's `entry-points` counts as used.

    ```ddl types.ddl
    type Port = uint16;
    ```
    ```ddl bad
    include <types.ddl>
    int port = 80;
    ```
    ```ddl good
    include <types.ddl>
    Port port = 80;
    ```
    """

    name = "unused-include"
    family = "unused"
    default = False
    unanimous = True

    def check(self, program: Program) -> Iterator[Finding]:
        if len(program.sources) == 1 or _is_incomplete(program):
            return
        import networkx as nx

        graph = program.graph
        files = {source: source.span(0, 0).path for source in program.sources}
        file_of = {name: files[node["span"].source] for name, node in graph.nodes(data=True)}
        includes: nx.DiGraph[str] = nx.DiGraph()
        users: dict[str, set[str]] = {
            file_of[name]: {""} for name in _entry_points(program, self.options) or ()
        }
        for user, used, edge in graph.edges(data=True):
            if edge["kind"] == "includes" and not edge.get("prelude"):
                includes.add_edge(user, used, span=edge["span"])
            elif edge["kind"] not in ("contains", "includes"):
                users.setdefault(file_of[used], set()).add(file_of[user])
        for user, included, edge in includes.edges(data=True):
            brought = {included, *nx.descendants(includes, included)}
            if not graph.nodes[user]["prelude"] and all(
                users.get(file, set()) <= brought for file in brought
            ):
                yield self.finding(
                    edge["span"], f"nothing uses what `{graph.nodes[included]['label']}` defines"
                )


RULES: list[RuleClass] = [UnusedDefinition, UnusedInclude]
