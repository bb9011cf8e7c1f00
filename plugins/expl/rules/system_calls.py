"""Warnings about `exposcall`. The course's compiler accepts all that they report."""

from ddllint.plugin import RuleClass

from .base import ExplRule


class UnknownSystemCall(ExplRule):
    """`exposcall` is given a name that is no system call or library function of eXpOS.

    Upper and lower case count. Ignore this rule if your library has calls of its own.

    ```expl bad
    int main() { begin return exposcall("write", -2, "hello"); end }
    ```
    ```expl good
    int main() { begin return exposcall("Write", -2, "hello"); end }
    ```
    """

    name = "expl/unknown-system-call"


class MissingSystemArgument(ExplRule):
    """A system call is given fewer arguments than it takes. Further ones are ignored, and not reported.

    ```expl bad
    int main() { begin return exposcall("Write", "hello"); end }
    ```
    ```expl good
    int main() { begin return exposcall("Write", -2, "hello"); end }
    ```
    """

    name = "expl/missing-system-argument"


class ReadIntoValue(ExplRule):
    """The second argument of `Read` is not a variable, an element or a field, so nothing can be stored.

    ```expl bad
    int main() { begin return exposcall("Read", -1, "name"); end }
    ```
    ```expl good
    decl str name; enddecl
    int main() { begin return exposcall("Read", -1, name); end }
    ```
    """

    name = "expl/read-into-value"


class WriteExpression(ExplRule):
    """The second argument of `Write` is an expression, not a variable or a constant.

    The course forbids that. Its compiler accepts `n + 2` there, and silently drops the addition.

    ```expl bad
    decl int n; enddecl
    int main() { begin read(n); return exposcall("Write", -2, n + 2); end }
    ```
    ```expl good
    decl int n; enddecl
    int main() { begin read(n); n = n + 2; return exposcall("Write", -2, n); end }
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
