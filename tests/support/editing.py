"""Calls a language's editor features in process, with no protocol in between."""

from dataclasses import replace

from ddllint.base import limits
from ddllint.checking.run.session import Options
from ddllint.lint.finding import Fix
from ddllint.lint.fixes import apply_fixes
from ddllint.lint.registry import Registry
from ddllint.server.buffers import Buffer, State
from ddllint.server.snapshot import Snapshot


class Ide:
    """A cursor is an offset, or a piece of the text with `|` in it, like `box.|width`."""

    def __init__(self, project, plugins=()):
        self.project, self.registry = project, Registry(plugins)
        self.state, self.snapshot = State(folder_uris=(project.folder.as_uri(),)), None
        self.texts = {}

    def open(self, name, text=None, language=""):
        path, self.texts[name] = self.project.folder / name, self.project.read(name) if text is None else text
        state = self.state.with_buffer(Buffer(path.as_uri(), str(path), 1, self.texts[name], language))
        self.state = replace(state, disk_version=state.disk_version + 1)
        self.snapshot = Snapshot(Options(), self.registry, self.state, self.snapshot)
        return self

    def document(self, name):
        return self.snapshot.document(str(self.project.folder / name))

    def ask(self, feature, name, *arguments):
        """The result of one method of `EditorSupport`, with any iterator in it run to its end."""
        document = self.document(name)
        with limits.room_to_work():
            result = getattr(self.snapshot.editor_support(document.path), feature)(document, *arguments)
            return list(result) if hasattr(result, "__next__") else result

    def at(self, feature, name, cursor, *arguments):
        if isinstance(cursor, str):
            cursor = self.texts[name].index(cursor.replace("|", "")) + cursor.index("|")
        return self.ask(feature, name, cursor, *arguments)

    def name(self, path):
        return type(self.project.folder)(path).relative_to(self.project.folder).as_posix()

    def places(self, spans):
        """Each distinct span as `file:line:text`, in order."""
        distinct = {(span.source.path, span.start): span for span in spans}
        return [f"{self.name(path)}:{span.line}:{span.text}" for (path, _), span in sorted(distinct.items())]

    def hover(self, name, cursor):
        found = self.at("hover", name, cursor)
        return found and "\n".join(filter(None, (text for section in found.sections for text in section)))

    def definitions(self, name, cursor):
        return self.places(self.at("definitions", name, cursor))

    def references(self, name, cursor, declarations=False):
        found = self.at("references", name, cursor)
        return self.places(span for span, is_declaration in found if declarations or not is_declaration)

    def completions(self, name, cursor):
        return [item.label for item in self.at("completions", name, cursor)]

    def hinted(self, name, start=0, end=None):
        """The text as an editor would show it."""
        text = self.texts[name]
        span = self.document(name).source.span(start, len(text) if end is None else end)
        for offset, label in sorted(self.ask("inlay_hints", name, span), reverse=True):
            text = text[:offset] + label + text[offset:]
        return text

    def rename(self, name, cursor, new):
        """Renames, and saves all files."""
        edits = self.at("rename", name, cursor, new).edits
        for source in {edit.span.source for edit in edits}:
            own = tuple(edit for edit in edits if edit.span.source is source)
            self.project.write({source.path: apply_fixes(source, [Fix("", own)])[0]})
