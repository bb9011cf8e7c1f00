"""Generates DDL in the shapes that real repositories have."""

from pathlib import Path

TABLE_TYPES = """
struct Kind { uint index; text name; };
struct Symbol { uint index; text name; Kind[] kinds; };
struct Rule { uint index; text name; Kind *result; Rule *next; Symbol*[] arguments; };
struct Table { Symbol[] symbols; Rule[] rules; };
"""
BUILD_TYPES = """
struct Target { text desc; text file = null; };
struct Cmd { text echo; text line; };
struct Rule { Target*[] src; Target*[] dst; Cmd*[] cmd; };
struct Dep { Target*[] src; Target*[] dst; };
"""
# This many rules make a parser table of about 200,000 tokens.
LARGE = 5200
_SYMBOLS = 100


def parser_table(rules: int) -> str:
    """One constant that is full of pointers into itself."""
    symbols = ",\n".join(
        f'  {{ {i} , "symbol{i}" , {{ {{ 0 , "a" }} , {{ 1 , "b" }} }} }}' for i in range(_SYMBOLS)
    )
    rows = ",\n".join(
        f'  {{ {i} , "rule{i}" , table.symbols[{i % _SYMBOLS}].kinds+1 , table.rules+{(i + 1) % rules} ,\n'
        f"    {{ table.symbols+{i % 7} , table.symbols+{i % 11} }} }}"
        for i in range(rules)
    )
    return f"Table table = {{\n {{\n{symbols}\n }},\n {{\n{rows}\n }}\n}};\n"


def build_file(steps: int, name: str = "unit") -> str:
    """Many small constants that point at each other."""
    return "".join(
        f'Target src{i} = {{ "{name}{i}.cpp" , "src/{name}{i}.cpp" }} ;\n'
        f'Target obj{i} = {{ "{name}{i}.o" , "obj/"+"{name}{i}.o" }} ;\n'
        f"Rule rule{i} = {{ {{&src{i}}} , {{&obj{i}}} , {{&cmd{i}}} }} ;\n"
        f'Cmd cmd{i} = {{ "CC {name}{i}" , "cc -c "+src{i}.file }} ;\n'
        for i in range(steps)
    )


def write_table(folder: Path, rules: int) -> None:
    _write(folder, {"types.ddl": TABLE_TYPES, "main.ddl": parser_table(rules)})


def write_small(folder: Path) -> None:
    _write(folder, {"types.ddl": BUILD_TYPES, "main.ddl": build_file(8)})


def write_chain(folder: Path, length: int) -> None:
    """Each constant needs the next one, which is the worst order."""
    text = "".join(f"int a{i} = a{i + 1} + 1;\n" for i in range(length))
    _write(folder, {"main.ddl": f"{text}int a{length} = 0;\n"})


def write_files(folder: Path, count: int) -> None:
    """Small files whose prelude has to be inferred."""
    files = {f"part{i // 20}/file{i}.ddl": build_file(8, f"f{i}_") for i in range(count)}
    _write(folder, {"build.ddl": BUILD_TYPES, **files})


def write_repository(folder: Path) -> None:
    """About a hundred files and 2.5 MB, most of it in a few of them."""
    write_files(folder, 88)
    large = {f"large/build{i}.ddl": build_file(2200) for i in range(3)}
    _write(folder, {"table.ddl": TABLE_TYPES, "large/grammar.ddl": parser_table(LARGE), **large})


def _write(folder: Path, files: dict[str, str]) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
