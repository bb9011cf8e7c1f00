"""The packaged extension in a real VS Code: `code-server`, in Chromium. See docs/editors.md."""

import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

EXTENSION = Path(__file__).resolve().parent.parent
DDLLINT = shutil.which("ddllint")
QUIET = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
SETTINGS = {
    "workbench.startupEditor": "none",
    "security.workspace.trust.startupPrompt": "never",
    "files.autoSave": "off",
    "window.dialogStyle": "custom",
}
expect.set_options(timeout=30_000)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXTENSION.parent.parent / "examples/menu", tmp_path / "c++")


@pytest.fixture
def vscode(tmp_path, folder):
    """Gives a function that opens a file in a new window."""
    data = tmp_path / "data"
    for kind in ("User", "Machine"):
        (data / kind).mkdir(parents=True)
    (data / "User/settings.json").write_text(json.dumps(SETTINGS))
    command = ["code-server", "--config", data / "config.yaml", "--user-data-dir", data]
    environment = {**os.environ, "EXTENSIONS_GALLERY": "{}"}
    subprocess.run([*command, "--install-extension", EXTENSION / "ddllint.vsix"], env=environment, check=True)
    command += ["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check"]

    @contextmanager
    def window(name, trusted=True, program=DDLLINT):
        (data / "Machine/settings.json").write_text(json.dumps({"ddllint.path": str(program)}))
        log = tmp_path / "log"
        with log.open("w") as output:
            trust = ["--disable-workspace-trust"] * trusted
            server = subprocess.Popen([*command, *trust, folder], env=environment, stdout=output)
        try:
            while not (address := re.search(r"http://127\S+", log.read_text())):
                assert server.poll() is None
                time.sleep(0.1)
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
                page = browser.new_page(viewport={"width": 1400, "height": 800})
                page.set_default_timeout(30_000)
                page.goto(address[0])
                open_file(page, name)
                try:
                    yield page
                finally:
                    page.screenshot(path=tmp_path / "last.png")
        finally:
            server.terminate()
            server.wait()

    return window


def open_file(page, name):
    page.get_by_role("treeitem", name=name).first.dblclick()
    expect(page.locator(".tab.active")).to_contain_text(name)


def run(page, command):
    page.keyboard.press("F1")
    page.keyboard.type(command)
    expect(page.locator(".quick-input-list .monaco-list-row").first).to_contain_text(command)
    page.keyboard.press("Enter")


def go_to(page, place):
    page.keyboard.press("Control+g")
    page.keyboard.type(f"{place}\n")


def text(page):
    return page.locator(".editor-instance .view-lines").first


def marks(page):
    return page.locator(".squiggly-error, .squiggly-warning")


def test_findings_a_fix_a_rename_and_the_graph(vscode, folder):
    menu = folder / "menu.ddl"
    menu.write_text("Style big = Day#plain { .szie = 20 };\n" + menu.read_text())
    with vscode("menu.ddl") as page:
        expect(marks(page)).to_have_count(1)
        go_to(page, "1:27")
        page.keyboard.press("Control+.")
        expect(page.locator(".action-widget")).to_contain_text("on this line")
        page.keyboard.press("Enter")
        expect(text(page)).to_contain_text("{ .size = 20 }")
        expect(marks(page)).to_have_count(0)

        for name in ("color", "points"):
            page.keyboard.press("F2")
            page.locator(".rename-input").fill(name)
            page.keyboard.press("Enter")
            if name == "color":
                expect(page.get_by_text("the name is taken by the field").first).to_be_attached()
        expect(text(page)).to_contain_text("Day#plain.points")

        run(page, "ddllint: Show Graph")
        graph = page.frame_locator("iframe.webview").frame_locator("#active-frame")
        expect(graph.locator("svg text", has_text="heading").first).to_be_visible()
        assert "uint8 points" in (folder / "types.ddl").read_text()


def test_nothing_starts_until_the_workspace_is_trusted(vscode, folder, tmp_path):
    program, started = tmp_path / "ddllint", tmp_path / "started"
    program.write_text(f'#!/bin/sh\ntouch "{started}"\nexec "{DDLLINT}" "$@"\n')
    program.chmod(0o755)
    # The question about SQL shows that the extension is running.
    (folder / "tables.ddl").write_text("CREATE TABLE t (a int);\n")
    with vscode("tables.ddl", trusted=False, program=program) as page:
        expect(page.locator(".notifications-toasts")).to_contain_text("looks like SQL")
        page.wait_for_timeout(3000)
        assert not started.exists()
        run(page, "Workspaces: Manage Workspace Trust")
        page.get_by_role("button", name=re.compile("^Trust")).first.click()
        open_file(page, "tables.ddl")
        expect(marks(page).first).to_be_attached()
        assert started.exists()

        run(page, "ddllint: Treat .ddl Files as SQL")
        expect(page.locator("#status\\.editor\\.mode")).to_contain_text("SQL")
        expect(marks(page)).to_have_count(0)


def test_a_missing_program_is_one_plain_message(vscode):
    with vscode("menu.ddl", program="no-ddllint") as page:
        expect(page.locator(".notification-list-item-message")).to_contain_text(['not found as "no-ddllint"'])
