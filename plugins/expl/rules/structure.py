"""Errors in the text, the names and the declarations of an ExpL program."""

from ddllint.plugin import RuleClass

from .base import ExplError


class InvalidSyntax(ExplError):
    """The text does not follow ExpL's grammar.

    Checking continues after the error. Git's conflict markers count as one. A `;` that is missing at
    the end of a line has a fix. A call of the program's own function or method is not a statement:
    its result must be used.

    ```expl bad
    int main() { begin write(1) return 0; end }
    ```
    ```expl good
    int main() { begin write(1); return 0; end }
    ```
    """

    name = "expl/syntax-error"


class InvalidName(ExplError):
    """A name has a character other than ASCII letters and digits, such as `_`.

    A program with classes may have `_` in names, as the course's own do. A name is reported where it
    first appears, and the fix writes it in camel case throughout. Ignore this rule if your compiler
    allows such names; a misspelt one is still reported as undeclared.

    ```expl bad
    int main() {
      decl int max_size; enddecl
      begin read(max_size); return 0; end
    }
    ```
    ```expl good
    int main() {
      decl int maxSize; enddecl
      begin read(maxSize); return 0; end
    }
    ```
    """

    name = "expl/invalid-name"
    supersedes = ("expl/os-compiler",)


class UndeclaredName(ExplError):
    """A variable or function is used, but not declared.

    A name is reported once in each function. A method reaches a member of its class only through
    `self`.

    ```expl bad
    int main() { begin read(count); return count; end }
    ```
    ```expl good
    decl int count; enddecl
    int main() { begin read(count); return count; end }
    ```
    """

    name = "expl/undeclared-name"


class UnknownType(ExplError):
    """A declaration has a type that is not `int`, `str`, a class or defined in the `type` block.

    `integer` and `string` are other names of `int` and `str`.

    ```expl bad
    int main() {
      decl text name; enddecl
      begin read(name); return 0; end
    }
    ```
    ```expl good
    int main() {
      decl str name; enddecl
      begin read(name); return 0; end
    }
    ```
    """

    name = "expl/unknown-type"


class NoSuchField(ExplError):
    """A `.` names a field that the value's type does not have.

    ```expl bad
    type node { int value; } endtype
    decl node head; enddecl
    int main() { begin return head.data; end }
    ```
    ```expl good
    type node { int value; } endtype
    decl node head; enddecl
    int main() { begin return head.value; end }
    ```
    """

    name = "expl/no-such-field"


class DuplicateName(ExplError):
    """A type, class, field, variable, parameter, function or method is declared or defined twice.

    A local may hide a global, but not a parameter. Types and classes share a namespace of their own.
    A class may not repeat a field that it inherits, and there is no overloading.

    ```expl bad
    decl int key; str key; enddecl
    int main() { begin read(key); return 0; end }
    ```
    ```expl good
    decl int key; enddecl
    int main() { begin read(key); return 0; end }
    ```
    """

    name = "expl/duplicate-name"


class ForwardType(ExplError):
    """A field has a type or class that is defined later. Only earlier ones and its own are allowed.

    ```expl bad
    type
      list { node first; }
      node { node next; }
    endtype
    int main() { begin return 0; end }
    ```
    ```expl good
    type
      node { node next; }
      list { node first; }
    endtype
    int main() { begin return 0; end }
    ```
    """

    name = "expl/forward-type"


class MissingDeclaration(ExplError):
    """A function other than `main` is defined, but not declared in the global `decl` block.

    A method is declared in the `decl` block of its class, also when it overrides another.

    ```expl bad
    int twice(int n) { begin return 2 * n; end }
    int main() { begin return twice(4); end }
    ```
    ```expl good
    decl int twice(int n); enddecl
    int twice(int n) { begin return 2 * n; end }
    int main() { begin return twice(4); end }
    ```
    """

    name = "expl/missing-declaration"


class MissingDefinition(ExplError):
    """A function or method is declared, but never defined.

    ```expl bad
    decl int twice(int n); enddecl
    int main() { begin return twice(4); end }
    ```
    ```expl good
    decl int twice(int n); enddecl
    int twice(int n) { begin return 2 * n; end }
    int main() { begin return twice(4); end }
    ```
    """

    name = "expl/missing-definition"


class SignatureMismatch(ExplError):
    """A definition differs from its declaration in its return type or its parameters.

    The names of the parameters must match too. A method that overrides another must have its types,
    and may have other names.

    ```expl bad
    decl int twice(int x); enddecl
    int twice(int n) { begin return 2 * n; end }
    int main() { begin return twice(4); end }
    ```
    ```expl good
    decl int twice(int n); enddecl
    int twice(int n) { begin return 2 * n; end }
    int main() { begin return twice(4); end }
    ```
    """

    name = "expl/signature-mismatch"


class InvalidMain(ExplError):
    """`main` is missing, declared or called, or is not `int main()`.

    It must also be the first or the last function.

    ```expl bad
    int main(int count) { begin return 0; end }
    ```
    ```expl good
    int main() { begin return 0; end }
    ```
    """

    name = "expl/invalid-main"
    supersedes = ("expl/os-compiler",)


class EarlyExercise(ExplError):
    """The file uses what only the compiler course's early exercises have: no `main`, pointers or tuples.

    Each feature is reported once in a file, and the rest of the file is checked, so ignore this rule
    while you are at those stages. A bare `begin … end` is checked as the body of `main`. Arrays of two
    dimensions are reported by `expl/invalid-array`.

    ```expl bad
    begin read(a); write(a + 1); end;
    ```
    ```expl good
    int main() {
      decl int a; enddecl
      begin read(a); write(a + 1); return 0; end
    }
    ```
    """

    name = "expl/early-exercise"


RULES: list[RuleClass] = [
    InvalidSyntax,
    InvalidName,
    UndeclaredName,
    UnknownType,
    NoSuchField,
    DuplicateName,
    ForwardType,
    MissingDeclaration,
    MissingDefinition,
    SignatureMismatch,
    InvalidMain,
    EarlyExercise,
]
