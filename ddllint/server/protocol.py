"""Answers every request, also one that is malformed or comes at the wrong time. pygls drops those."""

from enum import Enum, EnumType
from typing import Any, NamedTuple

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol, default_converter, lsp_method

_CODES = lsp.ErrorCodes


def tolerant_converter() -> Any:
    """A newer editor may send a value that an enum lacks. It is kept as it is, and so matches nothing."""
    converter = default_converter()  # type: ignore[no-untyped-call]
    # One by one: a hook for a predicate would rank below those for their base classes, `int` and `str`.
    for kind in vars(lsp).values():
        if isinstance(kind, EnumType):
            converter.register_structure_hook(kind, _member_or_value)
    return converter


def _member_or_value(value: object, kind: type[Enum]) -> object:
    try:
        return kind(value)
    except ValueError:
        if isinstance(value, int | str):
            return value
        raise


class _Refused(NamedTuple):
    """A request that is answered with an error, and reaches no handler."""

    id: Any
    code: int
    reason: str


class Protocol(LanguageServerProtocol):
    _is_initialized = False

    def structure_message(self, data: dict[str, Any]) -> Any:
        """This is called for every object in a message, and last for the message itself."""
        if "jsonrpc" not in data or "id" not in data or "result" in data or "error" in data:
            return super().structure_message(data)
        id, method = data["id"], data.get("method")
        if data["jsonrpc"] != self.VERSION or not isinstance(method, str):
            return _Refused(id, _CODES.InvalidRequest, "this is not a request of JSON-RPC 2.0")
        if self._shutdown:
            return _Refused(id, _CODES.InvalidRequest, "the server is shut down")
        if self._is_initialized and method == lsp.INITIALIZE:
            return _Refused(id, _CODES.InvalidRequest, "the server is initialized already")
        if not self._is_initialized and method != lsp.INITIALIZE:
            return _Refused(id, _CODES.ServerNotInitialized, "the first request must be `initialize`")
        if method not in self.fm.features and method not in self.fm.builtin_features:
            return _Refused(id, _CODES.MethodNotFound, f"the server has no method `{method}`")
        try:
            request = super().structure_message(data)
        except JsonRpcException:
            return _Refused(id, _CODES.InvalidParams, f"the parameters of `{method}` are not valid")
        self._is_initialized = True
        return request

    def handle_message(self, message: Any) -> None:
        if isinstance(message, dict) and "id" in message:
            message = _Refused(message["id"], _CODES.InvalidRequest, "the message has no `jsonrpc` member")
        if isinstance(message, _Refused):
            self._send_response(message.id, error=lsp.ResponseError(message.code, message.reason))
        elif self._is_initialized or getattr(message, "method", None) == lsp.EXIT:
            super().handle_message(message)

    @lsp_method(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: lsp.DidChangeTextDocumentParams) -> Any:
        """Leave edits to `Buffer`: pygls also ends lines at form feeds and U+2028, unlike editors."""
        yield self.fm.features[lsp.TEXT_DOCUMENT_DID_CHANGE], (params,), None
