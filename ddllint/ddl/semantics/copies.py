"""Follows a part of a value back to the part that it was copied from."""

from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.provenance import Provenance


def copied_from(model: Model, part: Part) -> Part | None:
    return Provenance(model).copied_from(part)
