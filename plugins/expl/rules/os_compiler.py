"""The warning about what the operating-system course's compiler refuses."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, ClassVar

from ddllint.plugin import BaseProgram, RuleClass

from .base import ExplRule

if TYPE_CHECKING:
    from ..facts import Problem


class OsCompiler(ExplRule):
    """The compiler of the operating-system course refuses this, although it is ExpL.

    That compiler says little more than "syntax error". The rule runs on a program that calls
    `exposcall`. `os-compiler = true` under `[options.expl]` runs it on every program, and `false` on none.

    | It refuses | Write | Safe fix |
    |---|---|---|
    | `exposcall(…);` or `initialize();` as a statement | `r = exposcall(…);` | If its arguments are right |
    | The result of `exposcall` assigned to a `str` | An `int` for the result | No |
    | An empty `decl enddecl` | Nothing | Yes |
    | `exposcall(…)` or `initialize()` anywhere but in `name = …;` | A variable | No |
    | `exposcall` with a name that is no `str`, or over three arguments after it | | No |
    | `NULL`, `and`, `or`, `not` | `null`, `AND`, `OR`, `NOT` | Yes |
    | `NOT a < b` | `NOT (a < b)` | Yes |
    | A field in a comparison, as an index, after `return`, or assigned to an element | A variable | No |
    | `return null;`, `f(null)`, `null == p`, `return alloc();` | A variable | No |
    | A call as a later argument: `g(1, f(2))` | A variable | No |
    | `r = free(p);` | `free(p);` | No |
    | An empty `then`, `else` or `while` | A statement | No |
    | Arithmetic beside a comparison: `i >= n + 1` | `i >= (n + 1)` | Yes |
    | A condition without brackets: `if i > 2 then` | `if (i > 2) then` | Yes |
    | `-i`, though `-5` is accepted | `0 - i` | Yes, except in an argument of `exposcall` |
    | `<`, `>`, `<=` or `>=` between strings | Only `==` and `!=` | No |
    | A function after `main` | `main` last | Yes |
    | `_` in a name | `maxSize` | Yes, if the new name is free |
    | CRLF line ends | LF | Yes |

    The rule also warns of `a OR b AND c`, which that compiler accepts, but reads as `(a OR b) AND c`. Every
    fix of such a condition writes `a OR (b AND c)`. If the condition compiles as it is, those brackets
    change what the program does, and so are an unsafe fix.

    ```expl bad
    int main() {
      decl int n; enddecl
      begin read(n); if n > 2 then exposcall("Exit"); endif; return 0; end
    }
    ```
    ```expl good
    int main() {
      decl int n; enddecl
      begin read(n); if (n > 2) then n = exposcall("Exit"); endif; return 0; end
    }
    ```
    """

    name = "expl/os-compiler"
    option_types: ClassVar = {"os-compiler": (True, False, "auto")}

    def problems(self, program: BaseProgram) -> Iterable[Problem]:
        from ..analysis import ExplProgram
        from ..os_compiler.refusals import calls_the_system, refusals

        wanted = self.options.get("os-compiler", "auto")
        assert isinstance(program, ExplProgram)
        applies = calls_the_system(program.model) if wanted == "auto" else wanted
        return refusals(program.model) if applies else ()


RULES: list[RuleClass] = [OsCompiler]
