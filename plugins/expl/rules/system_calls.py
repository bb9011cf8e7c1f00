"""Warnings about `exposcall`. The course's compiler accepts all that they report."""

from ddllint.plugin import RuleClass

from .base import ExplRule


class UnknownSystemCall(ExplRule):
    """`exposcall` is given a name that is no system call or library function of eXpOS.

    Upper and lower case count. Ignore this rule if your library has calls of its own.

    ```expl bad
    int main() { decl int r; enddecl begin r = exposcall("write", -2, "hello"); return r; end }
    ```
    ```expl good
    int main() { decl int r; enddecl begin r = exposcall("Write", -2, "hello"); return r; end }
    ```
    """

    name = "expl/unknown-system-call"


class MissingSystemArgument(ExplRule):
    """A system call is given fewer arguments than it takes. Further ones are ignored, and not reported.

    ```expl bad
    int main() { decl int r; enddecl begin r = exposcall("Write", "hello"); return r; end }
    ```
    ```expl good
    int main() { decl int r; enddecl begin r = exposcall("Write", -2, "hello"); return r; end }
    ```
    """

    name = "expl/missing-system-argument"


class ReadIntoValue(ExplRule):
    """The second argument of `Read` is not a variable, an element or a field, so nothing can be stored.

    ```expl bad
    int main() { decl int r; enddecl begin r = exposcall("Read", -1, "name"); return r; end }
    ```
    ```expl good
    decl str name; enddecl
    int main() { decl int r; enddecl begin r = exposcall("Read", -1, name); return r; end }
    ```
    """

    name = "expl/read-into-value"


class WriteExpression(ExplRule):
    """An argument of `exposcall` is an expression that the course's compiler does not work out.

    That compiler accepts `n + 2` or `f(n)` there, but neither adds nor calls. An element such as `a[1]`
    displaces the argument after it, so it is safe only as the last one. Assign the value to a variable.

    ```expl bad
    decl int n; enddecl
    int main() { begin read(n); n = exposcall("Write", -2, n + 2); return n; end }
    ```
    ```expl good
    decl int n; enddecl
    int main() { begin read(n); n = n + 2; n = exposcall("Write", -2, n); return n; end }
    ```
    """

    name = "expl/write-expression"


class OversizedType(ExplRule):
    """A type with more than eight fields is allocated, with `exposcall("Alloc", …)` or `alloc()`.

    `Alloc` gives eight words whatever size is asked for, so the last fields overrun the block.

    ```expl bad
    type board { int a, b, c, d, e, f, g, h, i; } endtype
    decl board game; int n; enddecl
    int main() { begin n = exposcall("Heapset"); game = exposcall("Alloc", 9); return 0; end }
    ```
    ```expl good
    type
      row { int a, b, c; }
      board { row top, middle, bottom; }
    endtype
    decl board game; int n; enddecl
    int main() { begin n = exposcall("Heapset"); game = exposcall("Alloc", 3); return 0; end }
    ```
    """

    name = "expl/oversized-type"


RULES: list[RuleClass] = [
    UnknownSystemCall,
    MissingSystemArgument,
    ReadIntoValue,
    WriteExpression,
    OversizedType,
]
