"""Generates workspaces whose values are made from each other in every way that DDL has.

In a generated text, `«path=5»` is a literal 5 that gives the value at that path.
"""

import re

LITERAL = re.compile(r"«([\w#.\[\]]+)=(\d+)»")
# Every index is 0 or 1, and every array that is indexed has two elements or more.
SCHEMA = """
int Base = «#Base=3»; int Size = «#Size=3»; int Pick = «#Pick=0»; int Ink = «#Ink=7»;
type Byte = uint8;
type Row = Cell[Size];
struct Cell { int a = ?Ink; int b = Base + Step; int c = «#Cell.c=5»; const int Step = «#Cell#Step=1»; };
struct Wide { sint64 a; text c; int d = ?Ink + ?Pick; };
struct Box {
  Cell fixed; Row rows = { { ?Ink } }; text name = "n" + Base; Cell late = { .b = ?Ink };
  Cell *home = ?spare + ?Pick; int[] list = { Base, ?Ink };
};
struct Crate { Wide fixed; Cell *rows; Cell *home; int size = Size; };
Row spare = { { «#spare[0].a=1» }, { .c = «#spare[1].c=2» } };
Box box = {};
Wide wide = {};
"""
# It is included in two scopes, so one text makes two sets of constants.
PART = "int own = «#own=4»; Cell cell = { .b = own };"
HEADS = {"a.ddl": "include <s.ddl>", "b.ddl": "// ddllint: prelude=s.ddl"}
PRELUDES = {"a.ddl": [], "b.ddl": ["s.ddl"]}
BINDINGS = """
scope A { int Ink = «#A#Ink=9»; include <part.ddl> }
scope B { int Pick = «#B#Pick=1»; include <part.ddl> scope In { int Ink = «#B#In#Ink=8»; } }
scope C { Row spare = {}; }
"""
SCOPES = ["", "#A", "#A#In", "#B", "#B#In", "#C"]
# For each type, the types that can be read from one of its values, and how.
STEPS = {
    "Cell": [("int", ".a"), ("int", ".b"), ("int", ".c")],
    "Wide": [("int", ".a"), ("int", ".d"), ("text", ".c")],
    "Row": [("Cell", "[Pick]"), ("Cell", "[0]"), ("Cell", "[1 - Pick]"), ("Cell", "[2]")],
    "int[]": [("int", "[Pick]"), ("int", "[1]")],
    "Box[2]": [("Box", "[Pick]"), ("Box", "[1]")],
    "Cell*": [("Cell", "[0]"), ("int", "->a")],
    "{Cell,Wide}*": [("int", "->a")],
    "Box": [("Cell", ".fixed"), ("Cell", ".late"), ("Row", ".rows"), ("Cell*", ".home"), ("int[]", ".list")],
    "Crate": [("Wide", ".fixed"), ("Cell*", ".rows"), ("Cell*", ".home"), ("int", ".size")],
}
# For each type, its expressions. `@T` is a place of type T; `$T.b` is any expression for the part `.b`,
# and `$` a literal.
FORMS = {
    "int": ["$", "$", "@int + @int * 2", "Byte(@int)", "-(-@int)", "&spare[Pick] - spare", "*&@int"],
    "text": ["$", "'t' + @int + @text", "@int", "@ip"],
    "ip": ["10.0.0.1"],
    "Cell": ["{}", "null", "{ $int.a, $int.b }", "{ .c = $int.c }", "@Cell { .a = $int.a }", "*@Cell*",
             "null { .b = $int.b }", "{ 1, $int.b } { .a = $int.a }", "@Cell { .a = 1 } { .c = $int.c }"],
    "Wide": ["@Cell", "@Cell { .a = 1 }", "{ .c = $text.c }", "@Cell { .d = $int.d }"],
    "Row": ["{}", "null", "{ $Cell[0], $Cell[1] }"],
    "int[]": ["{ $int[0], $int[1] }", "{ $int[0], $int[1], $int[2] }"],
    "Cell*": ["@Row", "@Row + Pick", "Pick + @Row", "&@Cell", "&@Row[2] - Pick"],
    "{Cell,Wide}*": ["&@Cell", "&@Wide", "@Row + Pick"],
    "Box": ["{}", "{ $Cell.fixed, $Row.rows }", "@Box { .list = $int[].list }", "{ .home = $Cell*.home }"],
    "Box[2]": ["{ $Box[0] }", "{ $Box[0], $Box[1] }"],
    "Crate": ["@Box", "@Box { .size = $int.size }"],
}  # fmt: skip
_TYPE = "|".join(re.escape(type) for type in sorted(FORMS, key=len, reverse=True))
_HOLE = re.compile(rf"@(?P<place>{_TYPE})|\$(?:(?P<item>{_TYPE})(?P<step>\.\w+|\[\d\]))?")


def workspace(random):
    """The files by name. The keys of HEADS are the roots."""
    roots = {name: f"{head}\n{_Root(random).text()}{BINDINGS}" for name, head in HEADS.items()}
    return {"s.ddl": SCHEMA, "part.ddl": PART, **roots}


class _Root:
    """Writes constants that read earlier ones."""

    def __init__(self, random):
        self.random = random
        self.places = {type: [] for type in FORMS}
        known = {"#Base": "int", "#Ink": "int", "#A#own": "int", "#B#cell": "Cell", "#spare": "Row"}
        for place, type in {**known, "#box": "Box", "#wide": "Wide"}.items():
            self.offer(type, place)

    def text(self):
        lines = []
        for number in range(20):
            scope, type = self.random.choice(SCOPES), self.random.choice(list(FORMS))
            path = f"{scope}#v{number}"
            line = f"{type} v{number} = {self.expression(type, path)};"
            for name in reversed(scope.split("#")[1:]):
                line = f"scope {name} {{ {line} }}"
            lines.append(line)
            self.offer(type, path)
        return "\n".join(lines)

    def offer(self, type, place):
        self.places[type].append(place)
        for inner_type, step in STEPS.get(type, []):
            self.offer(inner_type, place + step)

    def place(self, type):
        """Most often a recent one, which makes long chains."""
        places = self.places[type] or ["null"]
        return self.random.choice(self.random.choice([places, places[-8:]]))

    def expression(self, type, path):
        def filled(hole):
            if hole["place"]:
                return self.place(hole["place"])
            if hole["item"]:
                return self.expression(hole["item"], path + hole["step"])
            return f"«{path}={self.random.randrange(100)}»"

        if self.places[type] and self.random.random() < 0.3:
            return self.place(type)
        return _HOLE.sub(filled, self.random.choice(FORMS[type]))
