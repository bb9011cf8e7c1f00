"""A plugin as a user of this release would write it."""

from ddllint.plugin import Fix, OutputFormat, Rule, Severity, StructType, facts, hookimpl


class Word(Rule):
    """A constant of a struct type has the configured name."""

    name = "stored/word"
    severity = Severity.NOTE

    def check(self, program):
        for name, definition in program.definitions.items():
            if definition.short_name == self.options["word"] and isinstance(definition.type, StructType):
                users = sorted(set(program.graph.predecessors(name)) & set(program.values))
                wrapped = len(list(program.facts(facts.Wrapped)))
                message = (
                    f"{program.value(name)['name']} {users} {program.span_of(name + '.name').text} {wrapped}"
                )
                yield self.finding(definition.span, message, fix=Fix.replace(definition.span, "other"))


class Lines(OutputFormat):
    name = "stored"

    def render(self, report):
        return "".join(f"{f.rule} {f.span.line}:{f.span.column} {f.message}\n" for f in report.findings)


@hookimpl
def ddllint_rules():
    return [Word]


@hookimpl
def ddllint_formats():
    return [Lines()]
