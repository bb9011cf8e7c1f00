"""The language server in a thread, since a new process takes longer to import pygls than most tests take."""

import asyncio
import socket

from ddllint.checking.run.session import Options
from ddllint.lint.registry import Registry
from ddllint.server.app import serve


class ServerThread:
    """It has as much of `asyncio.subprocess.Process` as the client uses."""

    pid = stderr = returncode = None

    @classmethod
    async def start(cls, *_command, **_options):
        server, (near, far) = cls(), socket.socketpair()
        server.stdout, server.stdin = await asyncio.open_connection(sock=near)
        server._running = asyncio.ensure_future(asyncio.to_thread(server._serve, far))
        return server

    def _serve(self, connection):
        with connection, connection.makefile("rb") as incoming, connection.makefile("wb") as outgoing:
            self.returncode = serve(Options(), Registry(()), incoming, outgoing)

    async def wait(self):
        await self._running
        self.stdin.close()
