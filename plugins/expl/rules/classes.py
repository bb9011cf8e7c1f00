"""Errors in the use of classes."""

from ddllint.plugin import RuleClass

from .base import ExplError


class NoSuchMethod(ExplError):
    """A call names a method that the variable's declared class neither has nor inherits.

    A method that only a descendant has cannot be called, whatever object the variable holds.

    ```expl bad
    class
      Lamp { decl int on(); enddecl int on() { begin return 1; end } }
    endclass
    decl Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); return lamp.off(); end }
    ```
    ```expl good
    class
      Lamp { decl int on(); enddecl int on() { begin return 1; end } }
    endclass
    decl Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); return lamp.on(); end }
    ```
    """

    name = "expl/no-such-method"


class PrivateField(ExplError):
    """A field of a class is used outside the methods of that class and its descendants.

    ```expl bad
    class
      Lamp { decl int watts; enddecl }
    endclass
    decl Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); return lamp.watts; end }
    ```
    ```expl good
    class
      Lamp { decl int watts; int power(); enddecl int power() { begin return self.watts; end } }
    endclass
    decl Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); return lamp.power(); end }
    ```
    """

    name = "expl/private-field"


class InvalidParent(ExplError):
    """A class extends itself, a later class, a type that is no class, or more than one class.

    ```expl bad
    class
      Torch extends Lamp { decl int charge; enddecl }
      Lamp { decl int watts; enddecl }
    endclass
    int main() { begin return 0; end }
    ```
    ```expl good
    class
      Lamp { decl int watts; enddecl }
      Torch extends Lamp { decl int charge; enddecl }
    endclass
    int main() { begin return 0; end }
    ```
    """

    name = "expl/invalid-parent"


class MisplacedObject(ExplError):
    """A local, a parameter or a result is of a class, or `new` or `self` is misplaced.

    Only a global or a field holds an object. `new` belongs on the right of an assignment. `self`
    belongs in a method, and is never assigned.

    ```expl bad
    class Lamp { decl int watts; enddecl } endclass
    int main() {
      decl Lamp lamp; enddecl
      begin initialize(); lamp = new(Lamp); return 0; end
    }
    ```
    ```expl good
    class Lamp { decl int watts; enddecl } endclass
    decl Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); return 0; end }
    ```
    """

    name = "expl/misplaced-object"


class GlobalInMethod(ExplError):
    """A method uses a global variable or calls a global function. It can see neither.

    ```expl bad
    class
      Lamp { decl int cost(); enddecl int cost() { begin return 60 * price; end } }
    endclass
    decl int price; Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); read(price); return lamp.cost(); end }
    ```
    ```expl good
    class
      Lamp { decl int cost(int price); enddecl int cost(int price) { begin return 60 * price; end } }
    endclass
    decl int price; Lamp lamp; enddecl
    int main() { begin initialize(); lamp = new(Lamp); read(price); return lamp.cost(price); end }
    ```
    """

    name = "expl/global-in-method"


RULES: list[RuleClass] = [NoSuchMethod, PrivateField, InvalidParent, MisplacedObject, GlobalInMethod]
