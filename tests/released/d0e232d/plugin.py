"""A plugin that reads the documented API, and adds a directive, a comparison and a language."""

import os

from ddllint.plugin import (
    BaseProgram,
    Language,
    LanguageRule,
    Mention,
    OutputFormat,
    Rule,
    SchemaChange,
    Severity,
    Shift,
    counted,
    did_you_mean,
    find_cycles,
    group_findings,
    hookimpl,
    literal_value,
    short,
)


def readings(program):
    data, host = program.part("#Data"), program.definitions["#Host"]
    port, levels = data["hosts"][1]["port"], program.part("#levels")
    yield "part", port.path, port.value, port.parent.index, port.constant.name, str(port.type), port.span.text
    yield "array", data["hosts"].length, [one["name"].value for one in data["hosts"]], levels.padding
    yield "pointer", data["first"].is_null, data["first"].target.path, data["first"].failed
    yield "written", port.is_written, data["hosts"][0]["port"].is_written
    yield "copy", program.copied_from(program.part("#spare")).path
    yield (
        "fields",
        [(f.short_name, f.label, f.default and f.default.text, f.default_is_zero) for f in host.fields],
    )
    yield "types", port.type.bits, port.type.high, levels.type.element.signed, data["first"].type.polymorphic
    scope = program.find_constant("Again#more").scope
    yield "scope", scope.name, scope.short_name, sorted(scope.constants), sorted(scope.parent.types)
    yield "find", program.find_type("Site").name, program.is_uncertain("Port"), program.times_written("gate")
    yield "named", [one.name for one in program.named_types(program.definitions["#Site.hosts"])]
    yield "files", [os.path.basename(one.path) for one in program.include_chain(program.definitions["#more"])]
    yield (
        "includes",
        [span.line for span in program.includes()],
        sorted(map(program.inclusions, program.sources)),
    )
    yield "entries", program.entry_points(["Ag*"]), program.once(lambda one: one.value("#Port"))
    yield "target", program.for_target(64, 64).definitions["#more"].type.bits
    yield "notes", [(note.subject.name, note.argument.text) for note in program.annotations("owner[WHO]")]
    yield (
        "cycles",
        len(list(find_cycles(program.graph, lambda source, target, edge: edge["kind"] == "reads"))),
    )
    yield (
        "helpers",
        literal_value("0FFh"),
        counted(2, "field"),
        short("a\nb"),
        bool(did_you_mean("gat", ["gate"])),
    )


class Readings(Rule):
    """Reports what the API answers."""

    name = "stored/readings"
    severity = Severity.NOTE
    directives = ("owner[WHO]",)

    def check(self, program):
        for name, *answer in readings(program):
            yield self.finding(program.definitions["#Data"].span, f"{name} {answer}", group="all")


class Comparison(Rule):
    """Reports what a comparison records."""

    name = "stored/comparison"
    severity = Severity.NOTE
    compares = True

    def check(self, program):
        if program.earlier:
            shifts = [
                (one.kind, one.path, one.span.text, one.old.name, one.now.name)
                for one in program.facts(Shift)
            ]
            changes = sorted(one.kind for one in program.facts(SchemaChange))
            yield self.finding(
                program.definitions["#Port"].span, f"{program.earlier.value('#Port')} {shifts} {changes}"
            )


class Memo(Language):
    name = "memo"
    suffixes = (".memo",)

    def analyze(self, source):
        return BaseProgram(source, [source.line_span(2)])


class Todo(LanguageRule):
    """Reports the second line of a memo."""

    name = "stored/todo"
    language = "memo"

    def check(self, program):
        for span in program.facts(type(program.source.span(0, 0))):
            yield self.finding(span, span.text)


class Lines(OutputFormat):
    name = "stored"

    def render(self, report):
        groups = group_findings(report.findings)
        return "".join(
            f"{f.rule} {f.span.line} {f.message}\n" for group in groups for f in (group.first, *group.others)
        )


@hookimpl
def ddllint_rules():
    return [Readings, Comparison, Todo]


@hookimpl
def ddllint_formats():
    return [Lines()]


@hookimpl
def ddllint_languages():
    return [Memo()]


@hookimpl
def ddllint_hover(program, name):
    return [f"// {name}"]


@hookimpl
def ddllint_mentions(program):
    return [Mention(note.argument, "#Site") for note in program.annotations("owner[WHO]")]
