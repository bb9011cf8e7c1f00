"""Random schemas with data, random edits of their fields, and what the data must be afterwards."""

import itertools
from dataclasses import dataclass, field, replace

_GAPS = ["", " ", " ", " ", "\n  ", " /* c{} */ ", " // c{}\n  ", "\n  // c{}\n  "]


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    default: str = ""


@dataclass
class World:
    """`structs` may be edited; the text of the data and of the defaults stays as it was made."""

    random: object
    structs: dict = field(default_factory=dict)
    constants: dict = field(default_factory=dict)
    data: str = ""
    # What has become of the first fields: a name, or None.
    fates: dict = field(default_factory=dict)
    numbers: object = field(default_factory=itertools.count)
    # The fields that some expression reads. Removing one of them leaves no meaning to keep.
    read: set = field(default_factory=set)
    # The name of the field that each struct has lost.
    dropped: dict = field(default_factory=dict)

    def __post_init__(self):
        for index in range(self.random.randint(1, 4)):
            self.structs[f"S{index}"] = [
                self._new_field(self._type()) for _ in range(self.random.randint(1, 4))
            ]
        self.fates = {one.name: one.name for fields in self.structs.values() for one in fields}
        for index in range(self.random.randint(1, 6)):
            type = self._type() if index else list(self.structs)[-1]
            self.data += f"{type} c{index} = {self._value(type)};\n"
            self.constants[f"c{index}"] = type

    def schema(self):
        bodies = (
            (name, " ".join(f"{one.type} {one.name}{one.default};" for one in fields))
            for name, fields in self.structs.items()
        )
        lines = ["int K = 7;"]
        for name, body in bodies:
            if name in self.dropped:
                lines.append(f"// ddllint: dropped[{self.dropped[name]}]")
            lines.append(f"struct {name} {{ {body} }};")
        return "\n".join(lines) + "\n"

    def edit(self):
        """One edit of each of some structs. Two at one place would read as a rename, or hide one."""
        random = self.random
        for name in random.sample(list(self.structs), random.randint(1, len(self.structs))):
            fields = self.structs[name]
            at, kind = random.randrange(len(fields)), random.choice(["insert", "remove", "reorder", "rename"])
            if kind == "remove" and fields[at].name not in self.read:
                self.dropped[name] = fields.pop(at).name
                self.fates[self.dropped[name]] = None
            elif kind == "insert":
                for _ in range(random.randint(1, 2)):
                    type = random.choice(["int", "text", "ip", "int[]", "int *"])
                    fields.insert(random.randint(0, len(fields)), self._new_field(type))
            elif kind == "rename":
                renamed = self.fates[fields[at].name] = f"renamed{next(self.numbers)}"
                fields[at] = replace(fields[at], name=renamed)
            else:
                random.shuffle(fields)

    def _type(self):
        base = self.random.choice(["int", "int", "text", "int *", *self.structs, *self.structs])
        return base + self.random.choice(["", "", "", "[]", "[3]"])

    def _new_field(self, type):
        default = ""
        if self.random.random() < 0.4:
            default = self.random.choice(["K", "?K + 1", "5"]) if type == "int" else self._value(type, False)
        return Field(f"f{next(self.numbers)}", type, default and f" = {default}")

    def _value(self, type, may_read=True):
        random = self.random
        if may_read and random.random() < 0.2 and (place := self._place(type.removesuffix(" *"))):
            return f"&{place}" if type.endswith("*") else place
        if type.endswith("]"):
            element = type[: type.index("[")]
            return self._braces([self._value(element, may_read) for _ in range(random.randint(0, 3))])
        if type not in self.structs:
            choices = {
                "int": ["0", "1", "2", "(3)", "(K)*2"],
                "text": ["''", "'a, }'", '"b"'],
                "ip": ["1.2.3.4"],
            }
            return random.choice(choices.get(type, ["null", "&K"]))
        fields, form = self.structs[type], random.random()
        given = fields[: random.choice([len(fields), random.randint(0, len(fields))])]
        positional = self._braces([self._value(one.type, may_read) for one in given])
        if form < 0.7:
            return positional
        chosen = random.sample(fields, random.randint(1, len(fields)))
        named = self._braces([f".{one.name} = {self._value(one.type, may_read)}" for one in chosen])
        return named if form < 0.9 else f"{positional} {named}"

    def _place(self, wanted):
        found = []
        pending = [(name, type, ()) for name, type in self.constants.items()]
        while pending:
            text, type, names = pending.pop()
            if type == wanted:
                found.append((text, names))
            if type.endswith("[3]"):
                pending.append((self.random.choice([f"{text}[1]", f"(*({text}+2))"]), type[:-3], names))
            for one in self.structs.get(type, ()):
                step = self.random.choice([f"{text}.", f"(&{text})->"])
                pending.append((step + one.name, one.type, (*names, one.name)))
        text, names = self.random.choice(found) if found else (None, ())
        self.read.update(names)
        return text

    def _braces(self, items):
        return "{" + ",".join(f"{self._gap()}{item}{self._gap()}" for item in items) + "}"

    def _gap(self):
        return self.random.choice(_GAPS).format(next(self.numbers))


def assert_kept(old, new, fate, where=""):
    """`fate` gives the new name of an old field, or None."""
    if isinstance(old, dict) and "$ref" in old:
        head, *steps = old["$ref"].replace("[", ".[").split(".")
        assert new == {"$ref": head + "".join(s if s[0] == "[" else f".{fate(s)}" for s in steps)}, where
    elif isinstance(old, dict):
        for name, value in old.items():
            if later := (name if name[0] == "#" else fate(name)):
                assert_kept(value, new[later], fate, f"{where}.{name}")
    elif isinstance(old, list):
        assert len(old) == len(new), where
        for index, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, fate, f"{where}[{index}]")
    else:
        assert old == new, where
