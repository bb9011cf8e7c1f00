"""An editor may know a later version of the protocol, whose enums have more values."""

import pytest
import pytest_lsp
from lsprotocol import types as lsp

pytestmark = pytest.mark.asyncio


def newer_capabilities():
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    document = capabilities.text_document
    document.publish_diagnostics.tag_support.value_set = [3, 1]
    document.hover.content_format = ["asciidoc", "markdown"]
    document.document_symbol.symbol_kind.value_set = [99, 23]
    document.completion.completion_item_kind.value_set = [99]
    document.completion.insert_text_mode = 9
    capabilities.workspace.workspace_edit.resource_operations = ["create", "copy"]
    capabilities.workspace.workspace_edit.failure_handling = "retry"
    return capabilities


@pytest.fixture
def lax_client(monkeypatch):
    """The test's client would refuse to send such values."""
    make = pytest_lsp.make_test_lsp_client

    def make_lax():
        client = make()
        enums = [kind for kind in vars(lsp).values() if isinstance(kind, type(lsp.DiagnosticTag))]
        for kind in enums:
            client.protocol._converter.register_unstructure_hook(kind, lambda one: getattr(one, "value", one))
        return client

    monkeypatch.setattr(pytest_lsp, "make_test_lsp_client", make_lax)


async def test_unknown_values_are_ignored_and_the_known_ones_count(lax_client, unstarted):
    editor = await unstarted.start(like=newer_capabilities())
    editor.open("a.ddl", "int value = 1; int b = valeu;")
    assert "```ddl" in await editor.hover("a.ddl", "|value")
    editor.open("b.ddl", "struct Unused {}; int used = 1;")
    assert [list(item.tags) for item in await editor.diagnostics("b.ddl")] == [[1]]

    foreign = lsp.Diagnostic(editor.whole("a.ddl"), "of another server", severity=7, tags=[3])
    context = lsp.CodeActionContext([foreign], trigger_kind=9)
    params = lsp.CodeActionParams(editor.id("a.ddl"), editor.whole("a.ddl"), context)
    assert any(
        "value" in action.title for action in await editor.client.text_document_code_action_async(params)
    )
    params = lsp.CompletionParams(context=lsp.CompletionContext(9), **editor.at("a.ddl", "= |valeu"))
    assert "value" in [item.label for item in await editor.client.text_document_completion_async(params)]
