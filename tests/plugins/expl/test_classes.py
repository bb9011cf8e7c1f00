"""Classes: what is accepted, and one error for each violation."""

import json

import pytest
from titles import cases

from ddllint.plugin import Severity
from ddllint_expl.rules import RULES

ERRORS = {rule.name.removeprefix("expl/") for rule in RULES if rule.severity is Severity.ERROR}
FRAME = """type node {{ int value; node next; }} endtype
class
  Part {{ decl int wear; int run(); enddecl int run() {{ begin return self.wear; end }} }}
  Base {{
    decl int total; node first; Part part; Base next; int add(int n); node head(); enddecl
    int add(int n) {{ begin self.total = self.total + n; return self.total; end }}
    node head() {{ decl enddecl begin return self.first; end }}
  }}
  Middle extends Base {{ decl str name; int extra(); enddecl int extra() {{ begin return 0; end }} }}
  Leaf extends Middle {{
    decl int add(int m); enddecl
    int add(int m) {{ begin {method} return m; end }}
  }}
  {classes}
endclass
decl Base base; Middle middle; Leaf leaf; Part part; node p; int g, f(); {top} enddecl
int f() {{ begin return 0; end }}
{functions}
int main() {{ decl {local} enddecl begin initialize(); {main} return 0; end }}
"""


def method(header, result="0"):
    return f"{header} {{ begin return {result}; end }}"


def child(members, *methods, head="New extends Base"):
    return f"{head} {{ decl {members} enddecl {' '.join(methods)} }}"


@pytest.fixture
def errors(problems):
    def analyze(**parts):
        empty = dict.fromkeys(("method", "classes", "top", "functions", "local", "main"), "")
        return [each for each in problems(FRAME.format(**empty | parts)) if each.kind in ERRORS]

    return analyze


@cases(
    "parts",
    {
        "assignments to an ancestor": {
            "main": "base = new(Base); base = new(Leaf); base = middle; middle = leaf; base = null;"
        },
        "method calls": {
            "main": "g = leaf.add(leaf.extra()) + base.head().next.value; write(middle.add(1));"
        },
        "comparisons": {"main": "if base == null or base != leaf or leaf == base then delete(base); endif;"},
        "members of self": {
            "method": "self.total = self.first.next.value + self.part.run() + self.extra(); read(self.name);"
        },
        "objects in fields": {
            "method": "self.part = new(Part); self.next = new(Leaf); self.next = self; delete(self.part);"
        },
        "records in fields": {
            "method": "self.first = alloc(); m = free(self.first); m = self.next.next.add(1);"
        },
        "a system call in a method": {"method": 'm = exposcall("Read", -1, self.name); m = self.next.total;'},
        "empty classes": {"classes": "Empty { decl enddecl } Bare { } Heir extends Bare { }"},
        "a class named integer": {
            "classes": "integer extends Base { }",
            "top": "integer number;",
            "main": "base = number;",
        },
        "a field and a method of one name": {
            "classes": child("int size; int size();", method("int size()", "self.size"))
        },
        "other spellings of types": {
            "classes": child("int f(int g, string s);", method("integer f(int g, str s)", "g"))
        },
        "several names in a declaration": {
            "classes": child(
                "int a, b, one(), two();", method("int two()"), method("int one()", "self.two()")
            )
        },
        "an unrelated class reuses names": {
            "classes": child("int total; int add();", method("int add()"), head="Other")
        },
        "globals named like members": {
            "top": "int Base, add, total;",
            "main": "base = new(Base); Base = base.add(add + total);",
        },
    },
)
def test_valid(errors, parts):
    assert errors(**parts) == []


VIOLATIONS = {
    "a private field": ({"main": "g = base.total + base.total;"}, "private-field", "private to `Base`"),
    "a private field in a path": ({"main": "leaf.first.value = 1;"}, "private-field", "private to `Base`"),
    "a private field of another class": (
        {"method": "m = self.part.wear;"},
        "private-field",
        "private to `Part`",
    ),
    "a field without self": ({"method": "total = total + 1;"}, "undeclared-name", "write `self.total`"),
    "a method without self": ({"method": "m = extra();"}, "undeclared-name", "write `self.extra`"),
    "a global in a method": ({"method": "g = g + 1;"}, "global-in-method", "use the global `g`"),
    "a global function in a method": (
        {"method": "m = f();"},
        "global-in-method",
        "call the global function `f`",
    ),
    "a global object in a method": ({"method": "m = base.total;"}, "global-in-method", "`base`"),
    "a misspelt field": ({"method": "m = self.totl;"}, "no-such-field", "did you mean `total`?"),
    "a method as a field": ({"method": "m = self.extra;"}, "no-such-field", "is a method"),
    "a field as a method": ({"method": "m = self.total();"}, "no-such-method", "is a field"),
    "a misspelt self": ({"method": "m = slef.total;"}, "undeclared-name", "did you mean `self`?"),
    "a descendant's method": (
        {"main": "base = leaf; g = base.extra();"},
        "no-such-method",
        "`Middle` has it",
    ),
    "a misspelt method": ({"main": "g = leaf.ad(1);"}, "no-such-method", "did you mean `add`?"),
    "a method of a record": ({"main": "g = p.run();"}, "no-such-method", "not a class"),
    "too few arguments": ({"main": "g = base.add();"}, "argument-count", "takes 1 argument"),
    "an argument of another type": ({"main": 'g = base.add("one");'}, "type-mismatch", "argument 1"),
    "a result of another type": ({"main": "g = base.head();"}, "type-mismatch", "is `node`"),
    "a call as a statement": ({"main": "base.add(1);"}, "syntax-error", "`result = base.add(…);`"),
    "an ancestor is assigned": (
        {"main": "leaf = base;"},
        "type-mismatch",
        "`Base` is not a descendant of `Leaf`",
    ),
    "a new ancestor is assigned": ({"main": "middle = new(Base);"}, "type-mismatch", "not a descendant"),
    "an unrelated object is assigned": ({"main": "base = part;"}, "type-mismatch", "not a descendant"),
    "alloc for an object": ({"main": "base = alloc();"}, "type-mismatch", "use `new(Base)`"),
    "a number for an object": ({"main": "base = 0;"}, "type-mismatch", "is `int`"),
    "new for a record": ({"main": "p = new(Base);"}, "type-mismatch", "must be `node`"),
    "new of a record type": ({"main": "p = new(node);"}, "type-mismatch", "`alloc()`"),
    "unrelated objects are compared": (
        {"main": "if base == part then endif;"},
        "type-mismatch",
        "cannot compare",
    ),
    "an object is written": ({"main": "write(base);"}, "type-mismatch", "`write` needs"),
    "an object is freed": ({"main": "free(base);"}, "type-mismatch", "use `delete`"),
    "a record is deleted": ({"main": "delete(p);"}, "type-mismatch", "use `free`"),
    "delete as a value": ({"main": "g = delete(base);"}, "syntax-error", "is a statement"),
    "delete without parentheses": ({"main": "delete base;"}, "syntax-error", "expected `(`"),
    "the new of Java": ({"main": "base = new Base();"}, "syntax-error", "`new(ClassName)`"),
    "a misspelt new": ({"main": "base = nwe(Base);"}, "undeclared-name", "did you mean `new`?"),
    "a constructor call": ({"main": "base = Base();"}, "undeclared-name", "`new(Base)`"),
    "new as a statement": ({"main": "new(Base);"}, "syntax-error", "assign the object"),
    "a misspelt class": ({"main": "base = new(Bsae);"}, "unknown-type", "did you mean `Base`?"),
    "new in a condition": (
        {"main": "if base == new(Base) then endif;"},
        "misplaced-object",
        "right of an assignment",
    ),
    "self in main": ({"main": "g = self.total + self.add(1);"}, "misplaced-object", "only in a method"),
    "self is assigned": ({"method": "self = null;"}, "misplaced-object", "cannot be assigned"),
    "a local object": (
        {"local": "Base own;", "main": "own = new(Leaf); g = own.add(1);"},
        "misplaced-object",
        "is a local",
    ),
    "an object as a parameter": (
        {
            "top": "int use(Base b);",
            "functions": method("int use(Base b)", "b.add(1)"),
            "main": "g = use(leaf);",
        },
        "misplaced-object",
        "is a parameter",
    ),
    "a function returns an object": (
        {"top": "Base get();", "functions": method("Base get()", "base")},
        "misplaced-object",
        "`get` returns",
    ),
    "a method returns an object": (
        {"classes": child("Base me();", method("Base me()", "self"))},
        "misplaced-object",
        "`me` returns",
    ),
    "an array of objects": (
        {"top": "Base all[3];", "main": "all[0] = new(Base);"},
        "invalid-array",
        "array of `Base`",
    ),
    "an array as a field": ({"classes": child("int all[3];")}, "invalid-array", "is a field"),
    "a field of a later class": (
        {"classes": child("Later later;") + " Later { }"},
        "forward-type",
        "defined later",
    ),
    "an inherited field again": (
        {"classes": child("str total;", head="New extends Leaf")},
        "duplicate-name",
        "inherits a field `total`",
    ),
    "a field twice": ({"classes": child("int a; str a;")}, "duplicate-name", "already has a field"),
    "a class twice": ({"classes": "Part { }"}, "duplicate-name", "the class `Part`"),
    "a class named like a type": ({"classes": "node { }"}, "duplicate-name", "the type `node`"),
    "overloading": (
        {"classes": child("int go(); int go(int a);", method("int go()"), method("int go(int a)"))},
        "duplicate-name",
        "no overloading",
    ),
    "an override with other parameters": (
        {"classes": child("int add();", method("int add()"))},
        "signature-mismatch",
        "overrides `Base.add`",
    ),
    "an override with another result": (
        {"classes": child("str add(int n);", method("str add(int n)", '""'), head="New extends Middle")},
        "signature-mismatch",
        "returns `str`, not `int`",
    ),
    "a definition that differs": (
        {"classes": child("int add(int n);", method("int add(str n)"))},
        "signature-mismatch",
        "its declaration",
    ),
    "an undeclared method": (
        {"classes": child("", method("int add(int n)"))},
        "missing-declaration",
        "block of `New`",
    ),
    "an undefined method": ({"classes": child("int add(int n);")}, "missing-definition", "`New.add`"),
    "a method without return": (
        {"classes": child("int go();", "int go() { begin end }")},
        "missing-return",
        "`New.go`",
    ),
    "a field after a method": (
        {"classes": child("int go(); int late;", method("int go()"))},
        "syntax-error",
        "after a method",
    ),
    "its own parent": ({"classes": "New extends New { }"}, "invalid-parent", "itself"),
    "a later parent": (
        {"classes": "New extends Later { } Later extends New { }"},
        "invalid-parent",
        "defined later",
    ),
    "a record as a parent": ({"classes": "New extends node { }"}, "invalid-parent", "not a class"),
    "two parents": ({"classes": "New extends Base, Part { }"}, "invalid-parent", "only one parent"),
    "a misspelt parent": (
        {
            "classes": child(
                "int go();", method("int go()", "self.total + self.add(1)"), head="New extends Bas"
            ),
            "main": "base = new(New);",
        },
        "unknown-type",
        "did you mean `Base`?",
    ),
    "self as a class": ({"classes": "self { }"}, "syntax-error", "`self` is a keyword"),
    "a semicolon after a class": ({"classes": "New { };"}, "syntax-error", "no `;` follows"),
    "this": ({"method": "this.total = this.total;"}, "undeclared-name", "did you mean `self`?"),
    "class before each class": ({"classes": "class New { }"}, "syntax-error", "one `class … endclass` block"),
    "two class blocks": ({"classes": "endclass class New { }"}, "syntax-error", "one `class` block"),
    "classes after the globals": (
        {"functions": "class New { } endclass"},
        "syntax-error",
        "before the global `decl` block",
    ),
    **{
        f"{word} as a variable": (
            {"local": f"int {word};", "main": f"{word} = 1; write({word});"},
            "syntax-error",
            "with classes",
        )
        for word in ("class", "endclass", "extends", "new", "delete", "self")
    },
    "delete as a method": (
        {
            "classes": child("int delete(int n);", method("int delete(int n)")),
            "top": "New it;",
            "main": "g = it.delete(1); delete(it);",
        },
        "syntax-error",
        "`delete` is a keyword",
    ),
}


@cases(("parts", "kind", "words"), VIOLATIONS)
def test_a_violation_is_one_error(errors, parts, kind, words):
    (found,) = errors(**parts)
    assert found.kind == kind
    assert words in f"{found.message} {found.help}"


def test_without_a_class_block_its_words_are_names(check):
    check("""
        type class { class extends; int self; } endclass { int new; } endtype
        decl class class, extends; endclass self, delete(endclass new); enddecl
        endclass delete(endclass new) { begin return new; end }
        int main() { begin class = extends.extends; self = delete(self); return class.self + self.new; end }
    """)


def test_an_empty_class_block(check):
    check("class endclass int main() { begin return 0; end }")


SHAPES = """class
  Shape {{ decl int area(); enddecl int area() {{ begin return {shape}; end }} }}
  Square extends Shape {{ decl int area(); enddecl int area() {{ begin return {square}; end }} }}
  Tile extends Square {{ decl int area(); enddecl int area() {{ begin return {tile}; end }} }}
endclass
decl {declared} it; enddecl
int main() {{ begin {start} it = new(Tile); return it.area(); end }}"""


def shapes(shape="0", square="1", tile="2", declared="Shape", start="initialize();"):
    return SHAPES.format(shape=shape, square=square, tile=tile, declared=declared, start=start)


def test_a_call_reaches_every_override_and_no_ancestor(problems):
    assert problems(shapes()) == []
    (found,) = problems(shapes(declared="Square"))
    assert found.message.endswith("to `Shape.area`")


def test_recursion_ends_if_any_override_ends_it(problems):
    assert problems(shapes(shape="self.area()", square="self.area()")) == []
    (found,) = problems(shapes(tile="self.area()"))
    assert (found.kind, found.owner) == ("infinite-recursion", "Tile.area")


def test_new_and_delete_need_the_heap(problems):
    (found,) = problems(shapes(start=""))
    assert (found.kind, found.span.text) == ("missing-initialize", "new(Tile)")
    (found,) = problems(shapes(start="delete(it);").replace("new(Tile)", "null"))
    assert (found.kind, found.span.text) == ("missing-initialize", "delete(it)")
    assert problems(shapes(start="", tile="initialize()")) == []


def test_the_locals_of_a_method_are_followed(check):
    check("""
        type node { int value; } endtype
        class List {
          decl int sum(); enddecl
          int sum() {
            decl int n, spare; node p; enddecl // expect: expl/unused-variable
            begin
              write(n);       // expect: expl/unassigned-variable
              return p.value; // expect: expl/null-dereference
            end
          }
        } endclass
        decl List list; enddecl
        int main() { begin initialize(); list = new(List); return list.sum(); end }
    """)


def test_a_chain_of_calls_is_nesting(errors):
    (found,) = errors(main=f"g = base{'.head()' * 5000};")
    assert "nests deeper" in found.message


def test_a_deep_inheritance_chain(errors):
    line = " ".join(f"C{n + 1} extends C{n} {{ }}" for n in range(1500))
    assert errors(classes=f"C0 extends Base {{ }} {line}", main="base = new(C1500); g = base.add(1);") == []


def test_graph_and_why(project):
    project.write({"a.expl": shapes(declared="Square")})
    graph = json.loads(project.run("graph", "a.expl", "--output-format", "json").stdout)
    kinds = {node["id"]: node["kind"] for node in graph["nodes"]}
    assert (kinds["Tile"], kinds["Tile.area"]) == ("class", "method")
    assert {(edge["source"], edge["kind"], edge["target"]) for edge in graph["edges"]} == {
        *((name, "contains", f"{name}.area") for name in ("Shape", "Square", "Tile")),
        ("Square", "extends", "Shape"),
        ("Tile", "extends", "Square"),
        ("Square.area", "overrides", "Shape.area"),
        ("Tile.area", "overrides", "Square.area"),
        ("it", "has-type", "Square"),
        ("main", "uses", "it"),
        ("main", "creates", "Tile"),
        ("main", "calls", "Square.area"),
        ("main", "may-call", "Tile.area"),
    }
    assert "Square extends Shape" in project.run("why", "a.expl", "Tile", "Shape").stdout
    assert "Tile.area" in project.run("why", "a.expl", "Tile").stdout


def family(parents, body):
    """Class `C1` extends the first of `parents`, and so on. Each defines `run`."""
    heads = ["C0", *(f"C{number} extends C{parent}" for number, parent in enumerate(parents, 1))]
    classes = "\n".join(child("int run();", method("int run()", body), head=head) for head in heads)
    return f"class {classes} endclass decl C1 c; enddecl int main() {{ begin return c.run(); end }}"


def test_a_call_reaches_the_overrides_of_its_own_branch_alone(problems):
    # The branches are interleaved in the text: 3 and 5 descend from 1, and 4 from 2.
    found = problems(family([0, 0, 1, 2, 3], "0"))
    assert [problem.owner for problem in found if problem.kind == "unreachable-function"] == [
        "C0.run",
        "C2.run",
        "C4.run",
    ]


def test_each_override_that_calls_itself_is_one_warning(problems):
    found = problems(family(range(300), "self.run()"))
    messages = [problem.message for problem in found if problem.kind == "infinite-recursion"]
    assert len(messages) == 301
    assert not any("through" in message for message in messages)
