"""Classes: what is accepted, and one error for each violation."""

import json

import pytest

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


@pytest.mark.parametrize(
    "parts",
    [
        {"main": "base = new(Base); base = new(Leaf); base = middle; middle = leaf; base = null;"},
        {"main": "g = leaf.add(leaf.extra()) + base.head().next.value; write(middle.add(1));"},
        {"main": "if base == null or base != leaf or leaf == base then delete(base); endif;"},
        {"method": "self.total = self.first.next.value + self.part.run() + self.extra(); read(self.name);"},
        {"method": "self.part = new(Part); self.next = new(Leaf); self.next = self; delete(self.part);"},
        {"method": "self.first = alloc(); m = free(self.first); m = self.next.next.add(1);"},
        {"method": 'm = exposcall("Read", -1, self.name); m = self.next.total;'},
        {"classes": "Empty { decl enddecl } Bare { } Heir extends Bare { }"},
        {"classes": "integer extends Base { }", "top": "integer number;", "main": "base = number;"},
        {"classes": child("int size; int size();", method("int size()", "self.size"))},
        {"classes": child("int f(int g, string s);", method("integer f(int g, str s)", "g"))},
        {"classes": child("int a, b, one(), two();", method("int two()"), method("int one()", "self.two()"))},
        {"classes": child("int total; int add();", method("int add()"), head="Other")},
        {"top": "int Base, add, total;", "main": "base = new(Base); Base = base.add(add + total);"},
    ],
    ids=str,
)
def test_valid(errors, parts):
    assert errors(**parts) == []


VIOLATIONS = [
    ({"main": "g = base.total + base.total;"}, "private-field", "private to `Base`"),
    ({"main": "leaf.first.value = 1;"}, "private-field", "private to `Base`"),
    ({"method": "m = self.part.wear;"}, "private-field", "private to `Part`"),
    ({"method": "total = total + 1;"}, "undeclared-name", "write `self.total`"),
    ({"method": "m = extra();"}, "undeclared-name", "write `self.extra`"),
    ({"method": "g = g + 1;"}, "global-in-method", "use the global `g`"),
    ({"method": "m = f();"}, "global-in-method", "call the global function `f`"),
    ({"method": "m = base.total;"}, "global-in-method", "`base`"),
    ({"method": "m = self.totl;"}, "no-such-field", "did you mean `total`?"),
    ({"method": "m = self.extra;"}, "no-such-field", "is a method"),
    ({"method": "m = self.total();"}, "no-such-method", "is a field"),
    ({"method": "m = slef.total;"}, "undeclared-name", "did you mean `self`?"),
    ({"main": "base = leaf; g = base.extra();"}, "no-such-method", "`Middle` has it"),
    ({"main": "g = leaf.ad(1);"}, "no-such-method", "did you mean `add`?"),
    ({"main": "g = p.run();"}, "no-such-method", "not a class"),
    ({"main": "g = base.add();"}, "argument-count", "takes 1 argument"),
    ({"main": 'g = base.add("one");'}, "type-mismatch", "argument 1"),
    ({"main": "g = base.head();"}, "type-mismatch", "is `node`"),
    ({"main": "base.add(1);"}, "syntax-error", "`result = base.add(…);`"),
    ({"main": "leaf = base;"}, "type-mismatch", "`Base` is not a descendant of `Leaf`"),
    ({"main": "middle = new(Base);"}, "type-mismatch", "not a descendant"),
    ({"main": "base = part;"}, "type-mismatch", "not a descendant"),
    ({"main": "base = alloc();"}, "type-mismatch", "use `new(Base)`"),
    ({"main": "base = 0;"}, "type-mismatch", "is `int`"),
    ({"main": "p = new(Base);"}, "type-mismatch", "must be `node`"),
    ({"main": "p = new(node);"}, "type-mismatch", "`alloc()`"),
    ({"main": "if base == part then endif;"}, "type-mismatch", "cannot compare"),
    ({"main": "write(base);"}, "type-mismatch", "`write` needs"),
    ({"main": "free(base);"}, "type-mismatch", "use `delete`"),
    ({"main": "delete(p);"}, "type-mismatch", "use `free`"),
    ({"main": "g = delete(base);"}, "syntax-error", "is a statement"),
    ({"main": "delete base;"}, "syntax-error", "expected `(`"),
    ({"main": "base = new Base();"}, "syntax-error", "`new(ClassName)`"),
    ({"main": "base = nwe(Base);"}, "undeclared-name", "did you mean `new`?"),
    ({"main": "base = Base();"}, "undeclared-name", "`new(Base)`"),
    ({"main": "new(Base);"}, "syntax-error", "assign the object"),
    ({"main": "base = new(Bsae);"}, "unknown-type", "did you mean `Base`?"),
    ({"main": "if base == new(Base) then endif;"}, "misplaced-object", "right of an assignment"),
    ({"main": "g = self.total + self.add(1);"}, "misplaced-object", "only in a method"),
    ({"method": "self = null;"}, "misplaced-object", "cannot be assigned"),
    ({"local": "Base own;", "main": "own = new(Leaf); g = own.add(1);"}, "misplaced-object", "is a local"),
    (
        {
            "top": "int use(Base b);",
            "functions": method("int use(Base b)", "b.add(1)"),
            "main": "g = use(leaf);",
        },
        "misplaced-object",
        "is a parameter",
    ),
    ({"top": "Base get();", "functions": method("Base get()", "base")}, "misplaced-object", "`get` returns"),
    ({"classes": child("Base me();", method("Base me()", "self"))}, "misplaced-object", "`me` returns"),
    ({"top": "Base all[3];", "main": "all[0] = new(Base);"}, "invalid-array", "array of `Base`"),
    ({"classes": child("int all[3];")}, "invalid-array", "is a field"),
    ({"classes": child("Later later;") + " Later { }"}, "forward-type", "defined later"),
    ({"classes": child("str total;", head="New extends Leaf")}, "duplicate-name", "inherits a field `total`"),
    ({"classes": child("int a; str a;")}, "duplicate-name", "already has a field"),
    ({"classes": "Part { }"}, "duplicate-name", "the class `Part`"),
    ({"classes": "node { }"}, "duplicate-name", "the type `node`"),
    (
        {"classes": child("int go(); int go(int a);", method("int go()"), method("int go(int a)"))},
        "duplicate-name",
        "no overloading",
    ),
    ({"classes": child("int add();", method("int add()"))}, "signature-mismatch", "overrides `Base.add`"),
    (
        {"classes": child("str add(int n);", method("str add(int n)", '""'), head="New extends Middle")},
        "signature-mismatch",
        "returns `str`, not `int`",
    ),
    (
        {"classes": child("int add(int n);", method("int add(str n)"))},
        "signature-mismatch",
        "its declaration",
    ),
    ({"classes": child("", method("int add(int n)"))}, "missing-declaration", "block of `New`"),
    ({"classes": child("int add(int n);")}, "missing-definition", "`New.add`"),
    ({"classes": child("int go();", "int go() { begin end }")}, "missing-return", "`New.go`"),
    ({"classes": child("int go(); int late;", method("int go()"))}, "syntax-error", "after a method"),
    ({"classes": "New extends New { }"}, "invalid-parent", "itself"),
    ({"classes": "New extends Later { } Later extends New { }"}, "invalid-parent", "defined later"),
    ({"classes": "New extends node { }"}, "invalid-parent", "not a class"),
    ({"classes": "New extends Base, Part { }"}, "invalid-parent", "only one parent"),
    (
        {
            "classes": child(
                "int go();", method("int go()", "self.total + self.add(1)"), head="New extends Bas"
            ),
            "main": "base = new(New);",
        },
        "unknown-type",
        "did you mean `Base`?",
    ),
    ({"classes": "self { }"}, "syntax-error", "`self` is a keyword"),
    ({"classes": "New { };"}, "syntax-error", "no `;` follows"),
    ({"method": "this.total = this.total;"}, "undeclared-name", "did you mean `self`?"),
    ({"classes": "class New { }"}, "syntax-error", "one `class … endclass` block"),
    ({"classes": "endclass class New { }"}, "syntax-error", "one `class` block"),
    ({"functions": "class New { } endclass"}, "syntax-error", "before the global `decl` block"),
    *(
        ({"local": f"int {word};", "main": f"{word} = 1; write({word});"}, "syntax-error", "with classes")
        for word in ("class", "endclass", "extends", "new", "delete", "self")
    ),
    (
        {
            "classes": child("int delete(int n);", method("int delete(int n)")),
            "top": "New it;",
            "main": "g = it.delete(1); delete(it);",
        },
        "syntax-error",
        "`delete` is a keyword",
    ),
]


@pytest.mark.parametrize(("parts", "kind", "words"), VIOLATIONS, ids=str)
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
