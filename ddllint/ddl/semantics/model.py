"""The engine's result for one program: its files, scopes, definitions, values and facts."""

from ddllint.ddl.semantics.definitions import Constant, Definition, Member, Scope, Struct, Task, Unit
from ddllint.ddl.semantics.facts import Fact
from ddllint.ddl.semantics.loader import Target
from ddllint.ddl.semantics.types import base_types
from ddllint.ddl.syntax.nodes import Include, Name
from ddllint.ddl.syntax.tree import Tree


class Model:
    def __init__(self, root: Tree, target: Target) -> None:
        self.target = target
        self.base_types = base_types(target.int_bits, target.ulen_bits)
        self.root = Unit(root, None, None)
        self.preludes: list[Unit] = []
        # The first inclusion of each file.
        self.units: dict[Tree, Unit] = {}
        # (includer, directive, included), once for each directive.
        self.includes: list[tuple[Unit, Include, Tree]] = []
        # Each time that a file's text enters a scope, and each include that is performed on the way, in
        # order and with repeats. Both are empty if the includes pass the size limit.
        self.expansions: list[tuple[Unit, Scope]] = []
        self.performed_includes: list[tuple[Unit, Include]] = []
        self.top = Scope("", None, self.root, None)
        self.scopes: list[Scope] = []
        # By absolute name. A name defined twice maps to its first definition.
        self.definitions: dict[str, Definition] = {}
        # These lists also hold duplicate definitions, whose own errors are reported too.
        self.members: list[Member] = []
        self.constants: list[Constant] = []
        self.structs: list[Struct] = []
        self.lengths: list[Task] = []
        self.facts: list[Fact] = []
        # Names that are defined twice, or that text with a syntax error may have defined.
        self.uncertain_names: set[str] = set()
        # Every unresolved name, including those that are not reported because some text is missing.
        self.unresolved: list[tuple[Member, Name, str]] = []
        # The unresolved type names, including those that are not reported because an include is missing.
        self.missing_types: set[str] = set()
        # Whether some scope may lack definitions, because of an include or text that could not be read.
        self.has_gaps = False

    def owns(self, definition: Definition) -> bool:
        """False for a duplicate definition, whose name refers to the first one."""
        return self.definitions.get(definition.name) is definition
