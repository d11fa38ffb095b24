"""The bridge page's server. It serves its own files and the status, and nothing of the folder."""

import secrets
import socket
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from waitress.server import create_server

from seatrial.bridge.follower import Follower
from seatrial.resources import shipped

LOOPBACK, ALL_ADDRESSES = "127.0.0.1", "0.0.0.0"
_PAUSE = 0.2
_FILES = {
    "": ("bridge/index.html", "text/html; charset=utf-8"),
    "bridge.css": ("bridge/bridge.css", "text/css; charset=utf-8"),
    "bridge.js": ("bridge/bridge.js", "text/javascript; charset=utf-8"),
    "charts.js": ("bridge/charts.js", "text/javascript; charset=utf-8"),
    "regular.ttf": ("fonts/SourceSans3-Regular.ttf", "font/ttf"),
    "semibold.ttf": ("fonts/SourceSans3-Semibold.ttf", "font/ttf"),
}
_HEADERS = [
    ("Cache-Control", "no-store"),
    ("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'"),
    ("Referrer-Policy", "no-referrer"),
    ("X-Content-Type-Options", "nosniff"),
]


@dataclass
class Page:
    """A WSGI application. It answers only under its `token`, or else to the loopback's names."""

    follower: Follower
    token: str = ""
    # A page whose folder is no longer followed must not look live.
    open: bool = True

    def __call__(self, request: dict[str, Any], respond: Callable[..., object]) -> Iterable[bytes]:
        status, kind, body = self._answer(request)
        respond(status, [("Content-Type", kind), ("Content-Length", str(len(body))), *_HEADERS])
        return [body * (request["REQUEST_METHOD"] != "HEAD")]

    def _answer(self, request: dict[str, Any]) -> tuple[str, str, bytes]:
        name = request.get("PATH_INFO", "").removeprefix("/")
        if self.token:
            given, slash, name = name.partition("/")
            if not (secrets.compare_digest(given.encode(), self.token.encode()) and slash):
                return _refusal("404 Not Found")
        # Another site's page could reach this one under a name of its own.
        elif request.get("HTTP_HOST", "").partition(":")[0].lower() not in (LOOPBACK, "localhost"):
            return _refusal("403 Forbidden")
        if request["REQUEST_METHOD"] not in ("GET", "HEAD"):
            return _refusal("405 Method Not Allowed")
        if not self.open:
            return _refusal("503 Service Unavailable")
        if name == "status.json":
            return "200 OK", "application/json", self.follower.status().model_dump_json().encode()
        if name not in _FILES:
            return _refusal("404 Not Found")
        file, kind = _FILES[name]
        return "200 OK", kind, (shipped("templates") / file).read_bytes()


def _refusal(status: str) -> tuple[str, str, bytes]:
    return status, "text/plain", status.encode()


class Server:
    """Listens from the moment that it is made. Port 0 takes any free one."""

    def __init__(
        self, follower: Follower, port: int, with_token: bool = False, host: str = LOOPBACK
    ) -> None:
        self.follower, self.stopping = follower, threading.Event()
        self._page = page = Page(
            follower, secrets.token_urlsafe(12) if with_token or host != LOOPBACK else ""
        )
        self._socket = socket.create_server((host, port))
        self._server = create_server(
            page, sockets=[self._socket], threads=3, ident="seatrial", max_request_body_size=1024
        )
        self.port, self.path = (
            self._socket.getsockname()[1],
            f"/{page.token}/" if page.token else "/",
        )

    def address(self, name: str = LOOPBACK) -> str:
        return f"http://{name}:{self.port}{self.path}"

    def run(self) -> None:
        """Follow the folder and serve the page, until `stopping` is set or Ctrl-C is pressed."""
        threading.Thread(target=self._server.run, daemon=True).start()
        try:
            while not self.stopping.wait(_PAUSE):
                self.follower.update()
        finally:
            self._page.open = False
