"""Bursts of edits, broken text and real files."""

import asyncio
import json
import random
import re
import subprocess
import sys

import pytest
from lsprotocol import types as lsp
from sampling import scaled

COUNTER = '''
import gc
from ddllint.plugin import *

class Count(Rule):
    """Logs each analysis, with the number of programs that are still in memory."""
    name = "test/count"
    def check(self, program):
        with open("analyses", "a") as log:
            print(sum(type(item) is Program for item in gc.get_objects()), file=log)
        return ()

@hookimpl
def ddllint_rules():
    return [Count]
'''


async def start_counting(editor):
    editor.project.write({"count.py": COUNTER})
    await editor.start("--plugin", editor.project.folder / "count.py", new_process=True)
    return lambda: [int(line) for line in (editor.project.folder.parent / "analyses").read_text().split()]


@pytest.mark.slow
@pytest.mark.asyncio
async def test_a_burst_of_edits_queues_no_stale_work(unstarted):
    editor, analyses = unstarted, await start_counting(unstarted)
    editor.open("a.ddl", "int n = 0;\nint[] big = {" + "n+1,\n" * 5_000 + "0};")
    hovers = []
    for number in range(40):
        editor.edit("a.ddl", f"n = {number};", f"n = {number + 1};")
        hovers.append(asyncio.ensure_future(editor.hover("a.ddl", "|n =")))
        await asyncio.sleep(0)  # Lets the request go out before the next edit.
    answers = await asyncio.gather(*hovers, return_exceptions=True)
    assert "int n = 40" in answers[-1]
    # How many are overtaken depends on the machine. None may answer for another version of the text.
    for number, answer in enumerate(answers, 1):
        assert getattr(answer, "code", 0) == lsp.LSPErrorCodes.ContentModified or f"n = {number}" in answer
    assert await editor.rules("a.ddl") == []
    assert len(analyses()) < 10


@pytest.mark.slow
@pytest.mark.asyncio
async def test_old_programs_are_freed_and_unaffected_ones_kept(unstarted):
    editor, analyses = unstarted, await start_counting(unstarted)
    editor.open("still.ddl", "int a = 1;")
    editor.open("a.ddl", "int a = 0;")
    for number in range(12):
        editor.retype("a.ddl", f"int a = {number + 1};")
        await editor.diagnostics("a.ddl")
    assert len(analyses()) <= 14
    assert max(analyses()) <= 8


async def ask_everything(editor, name, position):
    client, at = editor.client, {"text_document": editor.id(name), "position": position}
    await asyncio.gather(
        client.text_document_hover_async(lsp.HoverParams(**at)),
        client.text_document_definition_async(lsp.DefinitionParams(**at)),
        client.text_document_references_async(lsp.ReferenceParams(context=lsp.ReferenceContext(True), **at)),
        client.text_document_completion_async(lsp.CompletionParams(**at)),
        client.text_document_document_symbol_async(lsp.DocumentSymbolParams(editor.id(name))),
        client.text_document_type_definition_async(lsp.TypeDefinitionParams(**at)),
        client.text_document_document_highlight_async(lsp.DocumentHighlightParams(**at)),
        client.text_document_signature_help_async(lsp.SignatureHelpParams(**at)),
        client.text_document_folding_range_async(lsp.FoldingRangeParams(editor.id(name))),
        client.text_document_document_link_async(lsp.DocumentLinkParams(editor.id(name))),
        client.workspace_symbol_async(lsp.WorkspaceSymbolParams("a")),
        editor.actions(name, only="source.fixAll"),
        editor.hinted(name),
        editor.actions(name),
    )
    assert all(text and text == text.strip("\r\n") for text, _ in await editor.colours(name))


SAMPLE = """include <a.ddl> scope A { struct S { int[2] a = {?n,?A#n}; {S,int} *p; const text t = "я😀";
} s = {}; type T = S *; int n = (s.p+1)->a[0] * ..#A#n; } // note
A#S[] all = { {{1,2},&all[0]}, A#s {.a = {3}} }; ip host = 1.2.3.4; /* end */"""


@pytest.mark.slow
@pytest.mark.asyncio
async def test_any_text_gets_answers(editor):
    chance = random.Random(1)
    editor.open("a.ddl", "")
    for _ in range(scaled(8)):
        start = chance.randrange(len(SAMPLE))
        rest = SAMPLE[start + chance.choice([0, 1, 5, 30, 999]) :]
        editor.retype("a.ddl", SAMPLE[:start] + chance.choice(["", *"{}()[].#?;=\"'<"]) + rest)
        await ask_everything(editor, "a.ddl", editor.position(editor.text("a.ddl"), start))
    for text in ("", "scope A {" * 2000, "int a = " + "{(" * 5000, "int a = " + "&" * 5000 + "a;"):
        editor.retype("a.ddl", text)
        await ask_everything(editor, "a.ddl", lsp.Position(0, len(text) // 2))
        await ask_everything(editor, "a.ddl", lsp.Position(99, 99))
    editor.retype("a.ddl", 'text a = "\ud83d"; int b = c;')
    [found] = await editor.diagnostics("a.ddl")
    assert found.range.start.character == 22


@pytest.mark.slow
@pytest.mark.asyncio
async def test_real_files_get_the_findings_of_check(editor_in, corpus):
    names = [
        "tools/vmake/sample/default.vm.ddl",
        "tools/DDLShow/files/inc/scope.ddl",
        "vtools/Book/docs/test.book.ddl",
    ]
    editor = await editor_in(corpus).start()
    for name in names:
        editor.open(name)
        found = [f"{name}:{item.range.start.line + 1}:{item.code}" for item in await editor.diagnostics(name)]
        # The command reports an ambiguous guess in the schema alone.
        places = [re.sub(r"^.*(?=:1:ambiguous-context)", name, place) for place in corpus.places(name)]
        assert found == [place for place in places if place.startswith(name)]


@pytest.mark.slow
def test_without_pygls_it_says_what_to_install():
    code = "import sys; sys.modules['pygls'] = None; import ddllint.cli.main as m; m.run()"
    result = subprocess.run(
        [sys.executable, "-c", code, "server"], capture_output=True, text=True, check=False
    )
    assert (result.returncode, result.stdout) == (2, "")
    assert '".[server]"' in result.stderr


@pytest.mark.slow
def test_it_outlives_a_garbled_message_and_ends_with_its_input(project):
    request = json.dumps({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}})
    messages = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in ("{[", request))
    result = project.run("server", stdin=messages, new_process=True)
    assert result.returncode == 1
    assert "hoverProvider" in result.stdout
