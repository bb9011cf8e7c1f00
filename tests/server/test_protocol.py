"""Requests that are malformed, or come at the wrong time."""

import json
import re
import subprocess
import sys

INITIALIZE = {"method": "initialize", "params": {"capabilities": {}}}
PLACE = {"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 0}}
HOVER = {"method": "textDocument/hover", "params": PLACE}
REQUESTS = [
    (HOVER, -32002),
    ({"method": "shutdown"}, -32002),
    ({"method": "initialize", "params": {}}, -32602),
    (INITIALIZE, None),
    (INITIALIZE, -32600),
    ({**HOVER, "params": {}}, -32602),
    ({**HOVER, "params": None}, -32602),
    ({**HOVER, "params": {**PLACE, "position": {"line": -1, "character": 0}}}, -32602),
    ({"method": "textDocument/hover"}, -32602),
    ({"method": "workspace/executeCommand", "params": {"command": "ddllint.applyEdit"}}, -32602),
    ({"method": "workspace/executeCommand", "params": {"command": "other"}}, -32602),
    ({"method": "no/such"}, -32601),
    ({}, -32600),
    ({**HOVER, "jsonrpc": "1.0"}, -32600),
    ({"method": "shutdown"}, None),
    (HOVER, -32600),
]


def test_every_request_gets_its_answer(project):
    messages = [{"jsonrpc": "2.0", "id": id, **request} for id, (request, _) in enumerate(REQUESTS)]
    bodies = map(json.dumps, [*messages, {"jsonrpc": "2.0", "method": "exit"}])
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    command = [sys.executable, "-m", "ddllint", "server"]
    result = subprocess.run(command, input=sent, cwd=project.folder, capture_output=True, timeout=120)
    answers = [json.loads(body) for body in re.split(rb"(?s)Content-Length: .*?\r\n\r\n", result.stdout)[1:]]
    codes = {answer["id"]: answer.get("error", {}).get("code") for answer in answers if "id" in answer}
    assert (result.returncode, codes) == (0, dict(enumerate(code for _, code in REQUESTS)))
