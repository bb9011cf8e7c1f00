"""A model of a schema and its data that knows nothing of ddllint: the oracle of the migration tests.

Structs and fields have an identity that survives renames. A value is a dict from a field's identity to
what is written for it, so it can be spelt for any version of the schema.
"""

import copy
from dataclasses import dataclass, field, replace

WORDS = "alpha bravo cargo delta ember fjord globe hotel igloo joker karma lemon mango north opera piano"


@dataclass
class Field:
    id: int
    name: str
    # `int`, `text`, `ip`, or the identity of a struct.
    base: object
    is_array: bool = False
    default: object = None
    width: str = "int"
    was: str = ""
    # Whether no committed version has it, so that no directive may name it.
    is_new: bool = False


@dataclass
class Struct:
    name: str
    fields: list
    was: str = ""
    dropped: list = field(default_factory=list)


class Schema:
    def __init__(self, random, prefix=""):
        self.random, self.count, self.prefix, self.structs = random, 0, prefix, {}
        # The structs that were replaced by a copy, and are still defined.
        self.leftovers = []
        for id in range(random.randint(1, 3)):
            self.structs[id] = Struct(f"S{id}", [self.new_field(id) for _ in range(random.randint(1, 4))])

    def copy(self):
        other = copy.copy(self)
        other.structs, other.leftovers = copy.deepcopy((self.structs, self.leftovers))
        return other

    def fresh_name(self):
        self.count += 1
        return f"{self.prefix}{self.random.choice(WORDS.split())}{self.count}"

    def new_field(self, struct):
        random, name = self.random, self.fresh_name()
        base = random.choice(["int", "int", "text", "text", "ip", *range(struct)])
        is_array = random.random() < 0.25
        default = {"int": 5, "text": "usual"}.get(base) if not is_array and random.random() < 0.25 else None
        return Field(name, name, base, is_array, default)

    def edit(self, kinds=("insert", "drop", "move", "rename", "retype", "wrap", "replace")):
        """One edit, which leaves the directives that describe it."""
        id = self.random.choice(list(self.structs))
        struct = self.structs[id]
        at = self.random.randrange(len(struct.fields))
        getattr(self, f"_{self.random.choice(kinds)}")(id, struct, struct.fields[at])

    def _insert(self, id, struct, _):
        struct.fields.insert(
            self.random.randint(0, len(struct.fields)), replace(self.new_field(id), is_new=True)
        )

    def _drop(self, id, struct, one):
        if len(struct.fields) > 1:
            struct.fields.remove(one)
            if not one.is_new:
                struct.dropped.append(one.was or one.name)

    def _move(self, id, struct, one):
        struct.fields.remove(one)
        struct.fields.insert(self.random.randint(0, len(struct.fields)), one)

    def _rename(self, id, struct, one):
        one.was, one.name = one.was or one.name, self.random.choice([self.fresh_name(), f"{one.name}_value"])

    def _retype(self, id, struct, one):
        one.width = "sint64"

    def _wrap(self, id, struct, one):
        one.is_array, one.default = not one.is_array, None

    def _replace(self, id, struct, _):
        if not struct.was and self.random.random() < 0.5 and not any(map(_is_struct, struct.fields)):
            self.leftovers.append(copy.deepcopy(struct))
        struct.was, struct.name = struct.was or struct.name, f"T{self.fresh_name()}"

    def type_name(self, base, width="int"):
        return width if base == "int" else base if isinstance(base, str) else self.structs[base].name

    def text(self, directives=False):
        lines = []
        for struct in [*self.leftovers, *self.structs.values()]:
            has_directives = directives and not any(struct is one for one in self.leftovers)
            if has_directives and struct.dropped:
                lines.append(f"// ddllint: dropped[{', '.join(struct.dropped)}]")
            lines.append(
                f"struct {struct.name} {{"
                + f" // ddllint: was[{struct.was}]" * bool(has_directives and struct.was)
            )
            for one in struct.fields:
                default = "" if one.default is None else f" = {_literal(one.default)}"
                was = f" // ddllint: was[{one.was}]" if has_directives and one.was and not one.is_new else ""
                lines.append(
                    f"  {self.type_name(one.base, one.width)}{'[]' * one.is_array} {one.name}{default};{was}"
                )
            lines.append("};")
        return "\n".join(lines) + "\n"

    # Data

    def new_value(self, base):
        random = self.random
        self.count += 1
        if base == "int":
            return random.choice([0, 1, *[1000 + self.count] * 6])
        if base == "text":
            return random.choice(["", *[f"{self.prefix}text {self.count}"] * 6])
        if base == "ip":
            return Ip(f"10.{len(self.prefix)}.{self.count // 250}.{self.count % 250}")
        fields = self.structs[base].fields
        given = fields[: random.choice([len(fields), len(fields), random.randint(0, len(fields))])]
        return {one.id: self._new_field_value(one) for one in given}

    def _new_field_value(self, one):
        if not one.is_array:
            return self.new_value(one.base)
        return [self.new_value(one.base) for _ in range(self.random.choice([1, 1, 1, 2, 3]))]

    def spelt(self, value, base, style):
        """`style` is a `Random`, so that one seed always gives one spelling."""
        if isinstance(value, list):
            return "{ " + ", ".join(self.spelt(one, base, style) for one in value) + " }"
        if not isinstance(value, dict):
            return _literal(value, style)
        fields = self.structs[base].fields
        texts = {
            one.id: self.spelt(shaped(value[one.id], one), one.base, style)
            for one in fields
            if one.id in value
        }
        if texts and style.random() < 0.25:
            return (
                "{ " + ", ".join(f".{one.name} = {texts[one.id]}" for one in fields if one.id in texts) + " }"
            )
        count = max((at + 1 for at, one in enumerate(fields) if one.id in texts), default=0)
        return "{" + ",".join(texts.get(one.id) or _padding(one) for one in fields[:count]) + "}"

    def expected(self, value, base):
        """In the form of `ddllint.evaluate`."""
        if isinstance(value, list):
            return [self.expected(one, base) for one in value]
        if not isinstance(value, dict):
            return value
        fields = self.structs[base].fields
        return {
            one.name: self.expected(
                shaped(value[one.id], one) if one.id in value else _unwritten(one), one.base
            )
            for one in fields
        }

    def surviving(self, value, base):
        """The numbers, texts and addresses that are written for fields which this version has."""
        if isinstance(value, list):
            return [leaf for one in value for leaf in self.surviving(one, base)]
        if not isinstance(value, dict):
            return [value]
        fields = (one for one in self.structs[base].fields if one.id in value)
        return [leaf for one in fields for leaf in self.surviving(value[one.id], one.base)]

    def can_hold(self, value, base):
        """False if a field that is no array any more has several elements."""
        if isinstance(value, list):
            return all(self.can_hold(one, base) for one in value)
        fields = (
            [one for one in self.structs[base].fields if one.id in value] if isinstance(value, dict) else []
        )
        return all(
            (one.is_array or not isinstance(value[one.id], list) or len(value[one.id]) == 1)
            and self.can_hold(value[one.id], one.base)
            for one in fields
        )


class Ip(str):
    pass


def _is_struct(one):
    return isinstance(one.base, int)


def shaped(value, one):
    if one.is_array == isinstance(value, list):
        return value
    return [value] if one.is_array else value[0]


def _unwritten(one):
    if one.default is not None:
        return one.default
    return [] if one.is_array else {"int": 0, "text": "", "ip": "0.0.0.0"}.get(one.base, {})


def _padding(one):
    value = _unwritten(one)
    return "{}" if one.is_array or one.base not in ("int", "text") else _literal(value)


def _literal(value, style=None):
    other = style is not None and style.random() < 0.3
    if isinstance(value, int):
        return f"0{value:X}h" if other else str(value)
    return value if isinstance(value, Ip) else f"'{value}'" if other else f'"{value}"'
