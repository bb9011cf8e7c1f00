"""Which files of unknown suffix are plainly ExpL."""

from titles import cases

from ddllint.plugin import Source
from ddllint_expl import Expl


def recognizes(text):
    return Expl().recognizes(Source("/a.txt", text.encode()))


def test_the_examples(programs):
    assert all(map(recognizes, programs.values()))


@cases(
    "text",
    {
        "a bare block": "begin read(a); write(a); end;",
        "upper case, with CRLF": "/* stage 2 */\r\nBEGIN\r\n  a = 1;\r\n  WRITE(a)\r\nEND",
        "cut short": "begin\n read(a);\n write(a);\n",
        "between notes": "Test 3: factorial\n\ndecl int n; enddecl\nbegin read(n); end;\nOutput: 120",
        "no enddecl": "decl\n int a;\nbegin\n read(a);\nend;",
        "statements alone": "read(a);\nwrite(a + 1);",
        "a loop": "a = 1;\nwhile (a < 3) do write(a); a = a + 1; endwhile;",
        "main, cut short": "int main()\n{\ndecl\n int a\nenddecl\nbegin",
        "main without a type": "main() { begin write(1); end }",
        "a class": "class\nA { int x; int f() { begin return 1; end } }",
    },
)
def test_expl(text):
    assert recognizes(text)


@cases(
    "text",
    {
        "empty": "",
        "DDL with such names": (
            "type Range = int; struct R { int begin; int end; }; int decl = 1; int enddecl = 2;"
        ),
        "DDL with it in a string": (
            'type T = text; T help = "decl int a; enddecl begin read(a); end;"; // begin end;'
        ),
        "DDL with begin as a type": "type begin = int;\nbegin end = 1;",
        "C": "int main() { int begin = 0; read(0); write(1); return begin; }",
        "Python": "class Reader:\n    def begin(self): read(1)",
        "SQL": "BEGIN;\nCREATE TABLE t (a int);\nEND;",
        "Pascal": "program p;\nbegin\n  read(a);\n  write(a);\nend.",
        "Yacc in lower case": (
            "%{\n#include <stdio.h>\n%}\n%token decl enddecl\n%%\nprogram: begin list end ; enddecl : ;"
        ),
        "Yacc": "%{\nint yylex(void);\n%}\n%token DECL ENDDECL\n%%\nblock: DECL list { open(); } ENDDECL;",
        "Lex": "%{\nint yylex(void);\n%}\n%%\ndecl { return DECL; }\nenddecl { return ENDDECL; }",
        "a grammar": "type of grammar\nblock : DECL list ENDDECL | DECL ENDDECL",
        "Markdown": "# Stage 4\n```\ndecl int a; enddecl\nbegin read(a); end;\n```",
        "SPL": "alias n R0;\nwhile (n < 3) do print n; read; endwhile;",
    },
)
def test_not_expl(text):
    assert not recognizes(text)


def test_no_file_of_the_ddl_corpus(shared):
    assert not any(Expl().recognizes(Source(str(p), p.read_bytes())) for p in shared.glob("corpus/**/*.ddl"))
