"""A loopback proxy in front of the real server, which can cut connections or put TLS around them."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit

COMMIT = b"\x00\x02\xb0\x12\x00\x00"
"""Bolt's COMMIT message, as it is sent."""


class Proxy:
    """`verdict` sees what the client sends. It may answer "before" or "after", to cut before or after passing it on."""

    def __init__(self, uri, tls=None):
        self._server, self._tls = (urlsplit(uri).hostname, urlsplit(uri).port), tls
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.verdict = lambda data: None
        self.cuts = 0
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        _shut(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=[self._listener.accept()[0]], daemon=True).start()

    def _serve(self, client):
        muted = threading.Event()
        with suppress(OSError), client, socket.create_connection(self._server) as server:
            client = self._tls.wrap_socket(client, server_side=True) if self._tls else client
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            answers = threading.Thread(target=_pass_answers, args=[server, client, muted], daemon=True)
            answers.start()
            while (data := client.recv(1 << 16)) and not (cut := self.verdict(data)):
                server.sendall(data)
            if data:
                self.cuts += 1
                if cut == "after":  # The server acts on it, and its answer is lost.
                    muted.set()
                    server.sendall(data)
                    answers.join()
            _shut(server)
            _shut(client)


def _pass_answers(server, client, muted):
    with suppress(OSError, ValueError):
        while (data := server.recv(1 << 16)) and not muted.is_set():
            client.sendall(data)


def _shut(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
