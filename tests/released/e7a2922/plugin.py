"""A plugin that walks values, asks for references, takes an option, and gives a language editor features."""

from ddllint.plugin import (
    BaseProgram,
    Language,
    LanguageRule,
    OutputFormat,
    Rule,
    Severity,
    Suggester,
    hookimpl,
)
from ddllint.plugin.editor import Symbol, SymbolKind, SymbolSupport


def readings(program):
    data = program.part("#levels")
    yield "walk", [part.path for part in data.walk()], [part.path for part in data.walk(lambda part: False)]
    first = program.part("#Data").at("first")
    yield "at", first.field.short_name, first.target.path, data.at((1,)).value, data.field
    yield "references", [(span.line, span.text) for span in program.references(program.definitions["#gate"])]
    yield "chain", len([*program.include_chain(program.definitions["#gate"])]), program.is_uncertain("Port")
    yield "suggest", Suggester(["gate", "levels"]).closest("gat")


class Readings(Rule):
    """Reports what the API answers."""

    name = "stored/readings"
    severity = Severity.NOTE
    option_types = {"lowest": int}  # noqa: RUF012
    fatal = False
    local = True

    def check(self, program):
        for name, *answer in [*readings(program), ("option", self.options["lowest"])]:
            yield self.finding(program.definitions["#Data"].span, f"{name} {answer}")


class Symbols(SymbolSupport):
    completion_triggers = "."

    def symbols(self, program):
        line = program.source.line_span(2)
        return [
            Symbol(
                line, SymbolKind.FUNCTION, line, detail="task", declaration=line.text, documentation="To do"
            )
        ]

    def occurrences(self, program):
        return []


class Memo(Language):
    name = "memo"
    suffixes = (".memo",)

    def recognizes(self, source):
        return source.text.startswith("#!memo")

    def analyze(self, source):
        return BaseProgram(source, [])

    def editor_support(self):
        return Symbols()


class Todo(LanguageRule):
    """Reports each symbol of a memo."""

    name = "stored/todo"
    language = "memo"
    option_types = {"lowest": int}  # noqa: RUF012

    def check(self, program):
        for symbol in Symbols().symbols(program):
            yield self.finding(symbol.span, f"{symbol.declaration} {symbol.detail} {len(symbol.children)}")


class Lines(OutputFormat):
    name = "stored"
    shows_suppressed = True

    def render(self, report):
        return "".join(f"{f.rule} {f.span.line} {f.message}\n" for f in report.findings)


@hookimpl
def ddllint_rules():
    return [Readings, Todo]


@hookimpl
def ddllint_formats():
    return [Lines()]


@hookimpl
def ddllint_languages():
    return [Memo()]
