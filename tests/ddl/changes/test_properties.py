"""Several edits of a schema at once, against a model of the data. `DDLLINT_SEEDS=20` tries more."""

import os
import re
from random import Random

import pytest
from data_model import Schema
from hypothesis import given, settings
from hypothesis import strategies as st

import ddllint
from ddllint.plugin.testing import findings_of, fixed

EXAMPLES = 4 * int(os.environ.get("DDLLINT_SEEDS", "1"))
TREATMENTS = ["untouched", "respelt", "reordered", "updated by hand", "half updated"]


class Case:
    def __init__(self, seed, treatment):
        random = self.random = Random(seed)
        self.old = Schema(random)
        self.constants = {f"c{at}": self._new_constant() for at in range(random.randint(1, 5))}
        self.styles = {name: random.random() for name in self.constants}
        self.old_text = self.old.text() + "".join(
            self._line(name, self.old, self.old) for name in self.constants
        )
        self.new = self._edited()
        names = list(self.constants)
        if treatment == "respelt":
            self.styles = {name: random.random() for name in names}
        if treatment == "reordered":
            random.shuffle(names)
            for _, value in self.constants.values():
                random.shuffle(value if isinstance(value, list) else [])
        share = {"updated by hand": 1, "half updated": 0.5}.get(treatment, 0)
        layouts = {name: self.new if random.random() < share else self.old for name in names}
        self.data = "".join(self._line(name, self.new, layouts[name]) for name in names)

    def _new_constant(self):
        base, count = self.random.choice(list(self.old.structs)), self.random.choice([0, 0, 2, 5])
        return base, [self.old.new_value(base) for _ in range(count)] or self.old.new_value(base)

    def _edited(self):
        while True:
            new = self.old.copy()
            for _ in range(self.random.randint(2, 5)):
                new.edit()
            if all(new.can_hold(value, base) for base, value in self.constants.values()):
                return new

    def _line(self, name, schema, layout):
        base, value = self.constants[name]
        text = layout.spelt(value, base, Random(self.styles[name]))
        return f"{schema.type_name(base)}{'[]' * isinstance(value, list)} {name} = {text};\n"

    def expected(self):
        return {f"#{name}": self.new.expected(value, base) for name, (base, value) in self.constants.items()}


def values_of(text, folder):
    (folder / "migrated.ddl").write_text(text)
    return ddllint.evaluate(folder / "migrated.ddl")


@pytest.mark.parametrize("treatment", TREATMENTS)
@settings(max_examples=EXAMPLES)
@given(st.integers(0, 2**32))
def test_with_directives_every_case_is_migrated(tmp_path_factory, treatment, seed):
    case = Case(f"{treatment} {seed}", treatment)
    text = case.new.text(directives=True) + case.data
    migrated = fixed(text, earlier=case.old_text, unsafe=True)
    assert findings_of(migrated, earlier=case.old_text) == []
    assert values_of(migrated, tmp_path_factory.getbasetemp()) == case.expected()
    assert treatment != "updated by hand" or migrated == text


@pytest.mark.parametrize("treatment", TREATMENTS)
@settings(max_examples=EXAMPLES)
@given(st.integers(0, 2**32))
def test_without_directives_no_value_is_lost(treatment, seed):
    case = Case(f"{treatment} {seed}", treatment)
    migrated = fixed(case.new.text() + case.data, earlier=case.old_text, unsafe=True)
    decimal = re.sub(r"\b0([0-9A-F]+)h", lambda number: str(int(number[1], 16)), migrated)
    for base, value in case.constants.values():
        assert [
            leaf
            for leaf in case.new.surviving(value, base)
            if leaf not in (0, 1) and str(leaf) not in decimal
        ] == []
