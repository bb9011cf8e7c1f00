"""Rules for what an ExpL compiler accepts, but the author probably did not intend."""

from ddllint.plugin import RuleClass

from .base import ExplRule


class UnusedVariable(ExplRule):
    """A global or a local is declared and never mentioned again.

    Parameters are not reported. Nor is a variable that is only assigned, since ExpL needs one to
    take a result that is not wanted.

    ```expl bad
    int main() {
      decl int n, spare; enddecl
      begin read(n); return n; end
    }
    ```
    ```expl good
    int main() {
      decl int n; enddecl
      begin read(n); return n; end
    }
    ```
    """

    name = "expl/unused-variable"


class UnreachableFunction(ExplRule):
    """No chain of calls leads from `main` to a function or a method.

    A call of a method reaches every override of it in the descendants of the variable's class.

    ```expl bad
    decl int twice(int n); enddecl
    int twice(int n) { begin return 2 * n; end }
    int main() { begin return 0; end }
    ```
    ```expl good
    decl int twice(int n); enddecl
    int twice(int n) { begin return 2 * n; end }
    int main() { begin return twice(4); end }
    ```
    """

    name = "expl/unreachable-function"


class UnassignedVariable(ExplRule):
    """An `int` or `str` local is read where no path has assigned it yet.

    A local that is assigned on some paths is not reported, nor is an argument that a system call
    ignores. `exposcall("Read", …)` assigns. A local of a user-defined type starts as `NULL`, and may be read.

    ```expl bad
    int main() {
      decl int i; enddecl
      begin while i < 10 do i = i + 1; endwhile; return i; end
    }
    ```
    ```expl good
    int main() {
      decl int i; enddecl
      begin i = 0; while i < 10 do i = i + 1; endwhile; return i; end
    }
    ```
    """

    name = "expl/unassigned-variable"


class NullDereference(ExplRule):
    """A field is used through a local or parameter that is `NULL` or freed on every path.

    Assignments, copies between locals, `free` and comparisons with `NULL` are followed.

    ```expl bad
    type node { int value; } endtype
    int main() {
      decl node p; enddecl
      begin initialize(); p.value = 1; return 0; end
    }
    ```
    ```expl good
    type node { int value; } endtype
    int main() {
      decl node p; enddecl
      begin initialize(); p = alloc(); p.value = 1; return 0; end
    }
    ```
    """

    name = "expl/null-dereference"


class MissingInitialize(ExplRule):
    """The program uses `alloc()`, `new` or `delete`, but never sets up the heap.

    `initialize()` does that, and so does `exposcall("Heapset")`.

    ```expl bad
    type node { int value; } endtype
    decl node head; enddecl
    int main() { begin head = alloc(); return 0; end }
    ```
    ```expl good
    type node { int value; } endtype
    decl node head; enddecl
    int main() { begin initialize(); head = alloc(); return 0; end }
    ```
    """

    name = "expl/missing-initialize"


class LateInitialize(ExplRule):
    """A function allocates before its own call of `initialize()` or `exposcall("Heapset")`.

    That call resets the heap. A function other than `main` is not reported if another sets up the heap too.

    ```expl bad
    type node { int value; } endtype
    decl node head; enddecl
    int main() { begin head = alloc(); initialize(); return 0; end }
    ```
    ```expl good
    type node { int value; } endtype
    decl node head; enddecl
    int main() { begin initialize(); head = alloc(); return 0; end }
    ```
    """

    name = "expl/late-initialize"


class SelfAssignment(ExplRule):
    """A method assigns a parameter or a local to itself, where the field of that name was meant.

    ```expl bad
    class
      Pet { decl int age; int set(int age); enddecl int set(int age) { begin age = age; return 0; end } }
    endclass
    decl Pet pet; enddecl
    int main() { begin initialize(); pet = new(Pet); return pet.set(3); end }
    ```
    ```expl good
    class
      Pet { decl int age; int set(int age); enddecl int set(int age) { begin self.age = age; return 0; end } }
    endclass
    decl Pet pet; enddecl
    int main() { begin initialize(); pet = new(Pet); return pet.set(3); end }
    ```
    """

    name = "expl/self-assignment"


class UnassignedObject(ExplRule):
    """A method is called on a global that nothing in the program assigns, so it holds no object.

    ```expl bad
    class Lamp { decl int on(); enddecl int on() { begin return 1; end } } endclass
    decl Lamp lamp; enddecl
    int main() { begin initialize(); return lamp.on(); end }
    ```
    ```expl good
    class Lamp { decl int on(); enddecl int on() { begin return 1; end } } endclass
    decl Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); return lamp.on(); end }
    ```
    """

    name = "expl/unassigned-object"


class JumpOutsideLoop(ExplRule):
    """A `break` or `continue` is not inside a `while` loop.

    ```expl bad
    int main() {
      decl int n; enddecl
      begin read(n); if n < 0 then break; endif; return n; end
    }
    ```
    ```expl good
    int main() {
      decl int n; enddecl
      begin while 1 == 1 do read(n); if n < 0 then break; endif; endwhile; return n; end
    }
    ```
    """

    name = "expl/jump-outside-loop"


class InfiniteRecursion(ExplRule):
    """Every path through a function calls it again, directly or through others.

    A path that may end the program, with the system call `Exit`, `Exec`, `Shutdown` or `Logout`, ends the
    recursion. So does a call of a method if any of its overrides can return.

    ```expl bad
    decl int sum(int n); enddecl
    int sum(int n) { begin return n + sum(n - 1); end }
    int main() { begin return sum(4); end }
    ```
    ```expl good
    decl int sum(int n); enddecl
    int sum(int n) {
      begin if n > 0 then n = n + sum(n - 1); endif; return n; end
    }
    int main() { begin return sum(4); end }
    ```
    """

    name = "expl/infinite-recursion"


RULES: list[RuleClass] = [
    UnusedVariable,
    UnreachableFunction,
    UnassignedVariable,
    NullDereference,
    MissingInitialize,
    LateInitialize,
    SelfAssignment,
    UnassignedObject,
    JumpOutsideLoop,
    InfiniteRecursion,
]
