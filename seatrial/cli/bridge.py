"""`seatrial watch`."""

import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path

from seatrial.bridge.follower import Follower
from seatrial.bridge.server import ALL_ADDRESSES, LOOPBACK, Server
from seatrial.cli import terminal
from seatrial.cli.commands import DONE, destination, guarded, outdating, show_and_write
from seatrial.model.findings import input_error

_USUAL_PORT = 8516


def once(path: Path, out: Path | None) -> int:
    def work() -> int:
        from seatrial import api

        with outdating("status", path, out):
            status = api.status(path)
        show_and_write(status, destination(path, out), report=False)
        return DONE

    return guarded(work, path)


def watch(path: Path, port: int | None, network: bool, browser: bool) -> int:
    def work() -> int:
        follower = Follower(path)
        server = _server(follower, port, ALL_ADDRESSES if network else LOOPBACK)
        with suppress(KeyboardInterrupt):
            follower.update()
            terminal.say(f"The bridge page is at {server.address()}")
            if network:
                terminal.say(
                    f"On the ship's network, it is at {server.address(socket.gethostname())}"
                )
                terminal.say(
                    "Where that name is not known, use this computer's IP address instead."
                )
            terminal.say("Press Ctrl-C to stop.")
            terminal.warnings(follower.status().problems)
            if browser and sys.stdout.isatty():
                webbrowser.open(server.address())
            server.run()
        return DONE

    return guarded(work, path)


def _server(follower: Follower, port: int | None, host: str) -> Server:
    if port is None:
        with suppress(OSError):
            return Server(follower, _USUAL_PORT, host=host)
    try:
        return Server(follower, port or 0, host=host)
    except OSError as error:
        raise input_error("port_not_free", f"--port {port}", text=error.strerror) from None
