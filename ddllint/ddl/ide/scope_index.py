"""The names under which `server` imports the scope index."""

from ddllint.ddl.ide.program_index import ProgramIndex as ScopeIndex
from ddllint.ddl.semantics.scope_index import Inclusion, Target, kind_of, named_by

__all__ = ["Inclusion", "ScopeIndex", "Target", "kind_of", "named_by"]
