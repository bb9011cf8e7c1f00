"""ExpL's editor features, in process."""

import pytest
from titles import cases

from ddllint.lint.editor.symbols import with_containers

TEXT = """\
type
  node { int value; node next; }
endtype
class
  Person {
    decl str name; node marks; int show(); int set(str name); enddecl
    int show() { begin write(self.name); return self.marks.next.value; end }
    int set(str name) { begin self.name = name; return self.show(); end }
  }
  Student extends Person {
    decl Person tutor; int show(); enddecl
    int show() { begin write(self.name); return self.tutor.show(); end }
  }
endclass
decl int value, table[4]; Student ann; node first(node list); enddecl
node first(node list) { begin return list.next; end }
int main() {
  decl int value; node p; enddecl
  begin
    ann = new(Student);
    value = ann.set("Ann") + first(p).value + table[p.value];
    return ann.show(); // ann.
  end
}
"""


@pytest.fixture
def opened(ide):
    return ide.open("a.expl", TEXT)


@cases(
    ("cursor", "place"),
    {
        "an inherited method": ("ann.|set(", "8:set"),
        "an override": ("ann.|show()", "12:show"),
        "a method of a field": ("tutor.show|()", "7:show"),
        "an inherited field": ("self.|name); return self.tutor", "6:name"),
        "a parameter": ("self.name = |name", "8:name"),
        "a field of a record": ("marks.next.|value", "2:value"),
        "a field of a result": ("first(p).|value", "2:value"),
        "a local": ("|value = ann", "18:value"),
        "a function": ("+ |first(", "16:first"),
        "a function's declaration": ("ann; node |first(", "16:first"),
        "a global": ("+ |table", "15:table"),
        "a parent": ("extends |Person", "5:Person"),
        "a class in new": ("new(|Student)", "10:Student"),
        "a type": ("|node p", "2:node"),
        "self": ("return |self.tutor", "10:Student"),
        "a keyword": ("|begin\n", None),
        "a comment": ("// |ann", None),
    },
)
def test_definition(opened, cursor, place):
    assert opened.definitions("a.expl", cursor) == [f"a.expl:{place}"] * bool(place)


@cases(
    ("cursor", "uses", "declarations"),
    {
        "a field of a class": ("decl str |name", [7, 8, 12], [6]),
        "a method": ("ann.|set", [21], [6, 8]),
        "a field of a record": ("int |value; node next", [7, 21, 21], [2]),
        "a hidden global": ("int |value, table", [], [15]),
        "a parameter": ("return |list", [16], [15, 16]),
        "a class": ("|Person {", [10, 11], [5]),
    },
)
def test_references(opened, cursor, uses, declarations):
    def lines(**options):
        return [int(place.split(":")[1]) for place in opened.references("a.expl", cursor, **options)]

    assert (lines(), lines(declarations=True)) == (uses, sorted(uses + declarations))


@cases(
    ("cursor", "text"),
    {
        "a method": ("ann.|set", "int set(str name)\nMethod of `Person`"),
        "an override": ("ann.|show", "int show()\nMethod of `Student`, which overrides `Person.show`"),
        "a global array": ("+ |table", "int table[4]\nGlobal"),
        "a field": ("p.|value", "int value\nField of `node`"),
        "a class": ("new(|Student", "class Student extends Person {\n  Person tutor;\n  int show();\n}"),
        "self": ("return |self.tutor", "Student self\nThe object that the method is called on"),
    },
)
def test_hover(opened, cursor, text):
    assert opened.hover("a.expl", cursor) == text


def test_outline(opened):
    outline = opened.ask("outline", "a.expl")
    assert [(each.kind, each.name, [inner.name for inner in each.children]) for each in outline] == [
        ("struct", "node", ["value", "next"]),
        ("class", "Person", ["name", "marks", "show", "set"]),
        ("class", "Student", ["tutor", "show"]),
        *(("variable", name, []) for name in ("value", "table", "ann")),
        *(("function", name, []) for name in ("first", "main")),
    ]
    assert outline[-2].extent.text == "node first(node list) { begin return list.next; end }"


IN_STUDENT, IN_MAIN = "write(self.name); return self.tutor.show();", "ann = new(Student);"


@cases(
    ("old", "typed", "labels"),
    {
        "members of self": (IN_STUDENT, "self.|", "tutor show name marks set"),
        "a begun member": (IN_STUDENT, "return self.ma|", "tutor show name marks set"),
        "fields along a path": (IN_STUDENT, "if (self.marks.next.| then", "value next"),
        "only methods from outside": (IN_MAIN, "ann.|", "show set"),
        "fields of a result": (IN_MAIN, "write(first(first(p)).|);", "value next"),
        "fields after parentheses": (IN_MAIN, "value = (p.next).|", "value next"),
        "a number has none": (IN_MAIN, "value.|", ""),
        "an unknown name has none": (IN_MAIN, "lost.|", ""),
        "in a string": (IN_MAIN, 'write("p.|");', ""),
        "in a comment": (IN_MAIN, "// p.|", ""),
        "classes in new": (IN_MAIN, "ann = new(|", "Person Student"),
        "names in scope": (IN_MAIN, "value = ta|", "value table ann first p node Person Student"),
    },
)
def test_completion_in_a_statement_that_is_being_typed(ide, old, typed, labels):
    text = TEXT.replace(old, typed)
    ide.open("a.expl", text.replace("|", ""))
    assert ide.completions("a.expl", text.index("|")) == labels.split()


def test_completion_at_the_end_of_an_unfinished_file(ide):
    text = TEXT[: TEXT.index(IN_STUDENT)] + "self."
    assert "marks" in ide.open("a.expl", text).completions("a.expl", len(text))


def test_a_bare_block(ide):
    ide.open("a.expl", "decl\ntuple point(int x, int y) a[2];\nenddecl\nbegin\nread(a[0].x);\nend;")
    assert ide.definitions("a.expl", "].|x") == ["a.expl:2:x"]
    assert ide.completions("a.expl", "].|x") == ["x", "y"]


def test_every_beginning_of_a_program_has_answers(ide):
    for end in range(0, len(TEXT), 11):
        ide.open("a.expl", TEXT[:end])
        for feature in "definitions", "references", "hover", "completions":
            ide.at(feature, "a.expl", end)
        for _, symbol in with_containers(ide.ask("outline", "a.expl")):
            whole = symbol.extent or symbol.span
            assert whole.start <= symbol.span.start <= symbol.span.end <= whole.end
