"""The language server in a thread, since a new process takes longer to import pygls than most tests take."""

import argparse
import asyncio
import socket
import sys

from ddllint.cli.options import options_from
from ddllint.cli.server import add_arguments
from ddllint.lint.registry import Registry
from ddllint.server.app import serve


class ServerThread:
    """It has as much of `asyncio.subprocess.Process` as the client uses."""

    pid = stderr = returncode = None

    @classmethod
    async def start(cls, *command, **_options):
        server, (near, far) = cls(), socket.socketpair()
        server.stdout, server.stdin = await asyncio.open_connection(sock=near)
        server._running = asyncio.ensure_future(asyncio.to_thread(server._serve, far, command))
        return server

    def _serve(self, connection, command):
        parser = argparse.ArgumentParser()
        add_arguments(parser)
        options = options_from(parser.parse_args(command[command.index("server") + 1 :]))
        registry = Registry(options.plugins)
        with connection, connection.makefile("rb") as incoming, connection.makefile("wb") as outgoing:
            self.returncode = serve(options, registry, incoming, outgoing)

    async def wait(self):
        await self._running
        self.stdin.close()
        for name in [name for name in sys.modules if name.startswith("ddllint_plugin_file_")]:
            del sys.modules[name]
