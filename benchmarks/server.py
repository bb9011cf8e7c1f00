"""Times the installed server from an edit to its findings, on real files. See docs/performance.md."""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

COPIES = 10
JOBS = {
    "Small file": "tools/vmake/sample/default.vm.ddl",
    "Largest file": "tools/CondLangLR1/DDL/DDL.ddl",
}
# An editor that can refresh its colours is asked to, once every finding of an edit is out.
CAPABILITIES = {
    "workspace": {"semanticTokens": {"refreshSupport": True}},
    "textDocument": {"publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1]}}},
}


class Editor:
    def __init__(self, server: "subprocess.Popen[bytes]") -> None:
        assert server.stdin and server.stdout
        self._input, self._output = server.stdin, server.stdout

    def send(self, method: str, params: object, **more: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._input.flush()

    def receive(self) -> Any:
        length = int(self._output.readline().partition(b":")[2])
        while self._output.readline().strip():
            pass
        return json.loads(self._output.read(length))

    def seconds(self, method: str, params: dict[str, Any]) -> float:
        """From a notification about a document to its findings. It then lets the server finish."""
        start, version = time.perf_counter(), params["textDocument"]["version"]
        self.send(method, params)
        while (self.receive().get("params") or {}).get("version") != version:
            pass
        seconds = time.perf_counter() - start
        while self.receive().get("method") != "workspace/semanticTokens/refresh":
            pass
        return seconds


def measure(folder: Path, path: Path, edits: int) -> tuple[float, float]:
    """Seconds to the findings after opening, and their median after an edit."""
    command = [sys.executable, "-m", "ddllint", "server"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        editor = Editor(server)
        editor.send("initialize", {"capabilities": CAPABILITIES, "rootUri": folder.as_uri()}, id=1)
        editor.receive()
        item = {"uri": path.as_uri(), "languageId": "ddl", "version": 1, "text": path.read_text("utf-8")}
        opening = editor.seconds("textDocument/didOpen", {"textDocument": item})
        # With a second document open, every edit ends in a refresh.
        other = {"uri": "untitled:other", "languageId": "ddl", "version": 0, "text": ""}
        editor.seconds("textDocument/didOpen", {"textDocument": other})
        times = []
        for version in range(2, edits + 2):
            start = {"line": 0, "character": 0}
            change = {"range": {"start": start, "end": start}, "text": f"int edit{version} = 0;\n"}
            params = {"textDocument": {"uri": path.as_uri(), "version": version}, "contentChanges": [change]}
            times.append(editor.seconds("textDocument/didChange", params))
        server.terminate()
    return opening, statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the CCore 3 repository, or its DDL files in their folders")
    parser.add_argument("--edits", type=int, default=9, help="the median of this many is shown")
    args = parser.parse_args()
    print("| File | Copies of the corpus | Seconds after opening | After an edit |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for copies in (1, COPIES):
            folder = Path(scratch, str(copies))
            copy(args.corpus, folder, copies)
            for name, path in JOBS.items():
                opening, edit = measure(folder, folder / "0" / path, args.edits)
                print(f"| {name} | {copies} | {opening:.2f} | {edit:.2f} |", flush=True)


def copy(corpus: Path, folder: Path, copies: int) -> None:
    for path in corpus.rglob("*.ddl"):
        for number in range(copies):
            target = folder / str(number) / path.relative_to(corpus)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    subprocess.run(["git", "init", "--quiet", folder], check=True)


if __name__ == "__main__":
    main()
