"""Errors in the values and the statements of an ExpL program."""

from ddllint.plugin import RuleClass

from .base import ExplError


class ArgumentCount(ExplError):
    """A function, a method or a built-in is given too few or too many arguments.

    ```expl bad
    int main() { begin write(1, 2); return 0; end }
    ```
    ```expl good
    int main() { begin write(1); write(2); return 0; end }
    ```
    """

    name = "expl/argument-count"


class TypeMismatch(ExplError):
    """A value does not have the type that its context requires.

    This covers assignments, operands, comparisons, conditions, indexes, arguments, `read`, `write`,
    `alloc`, `free`, `new`, `delete` and `return`, and a function used as a variable or the other way
    round. A variable of a class takes `null`, or an object of that class or a descendant.

    ```expl bad
    int main() {
      decl int n; enddecl
      begin read(n); if n then write(n); endif; return 0; end
    }
    ```
    ```expl good
    int main() {
      decl int n; enddecl
      begin read(n); if n != 0 then write(n); endif; return 0; end
    }
    ```
    """

    name = "expl/type-mismatch"


class MissingReturn(ExplError):
    """A function has no `return` statement.

    ```expl bad
    int main() { begin write(1); end }
    ```
    ```expl good
    int main() { begin write(1); return 0; end }
    ```
    """

    name = "expl/missing-return"


class MisplacedReturn(ExplError):
    """A `return` is inside an `if` or a `while`, or is not the function's last statement.

    ```expl bad
    int main() {
      decl int n; enddecl
      begin read(n); if n < 0 then return 0; endif; return n; end
    }
    ```
    ```expl good
    int main() {
      decl int n; enddecl
      begin read(n); if n < 0 then n = 0; endif; return n; end
    }
    ```
    """

    name = "expl/misplaced-return"


class InvalidArray(ExplError):
    """An array is not a one-dimensional global of `int` or `str`, or is used as a whole.

    ```expl bad
    int main() {
      decl int marks[10]; enddecl
      begin read(marks[0]); return 0; end
    }
    ```
    ```expl good
    decl int marks[10]; enddecl
    int main() { begin read(marks[0]); return 0; end }
    ```
    """

    name = "expl/invalid-array"


class IndexOutOfBounds(ExplError):
    """A constant index lies outside its array.

    ```expl bad
    decl int marks[10]; enddecl
    int main() { begin return marks[10]; end }
    ```
    ```expl good
    decl int marks[10]; enddecl
    int main() { begin return marks[9]; end }
    ```
    """

    name = "expl/index-out-of-bounds"


class DivisionByZero(ExplError):
    """The right side of `/` or `%` is a constant zero.

    ```expl bad
    int main() { begin return 7 % (2 - 2); end }
    ```
    ```expl good
    int main() { begin return 7 % 2; end }
    ```
    """

    name = "expl/division-by-zero"


RULES: list[RuleClass] = [
    ArgumentCount,
    TypeMismatch,
    MissingReturn,
    MisplacedReturn,
    InvalidArray,
    IndexOutOfBounds,
    DivisionByZero,
]
