import threading

import pytest

from seatrial.bridge.follower import Follower
from seatrial.bridge.server import Server


@pytest.fixture
def serve():
    """Serves a folder's page on a free port of the loopback address."""
    servers = []

    def start(folder, **options):
        server = Server(Follower(folder), 0, **options)
        server.follower.update()
        servers.append((server, thread := threading.Thread(target=server.run)))
        thread.start()
        return server

    yield start
    for server, thread in servers:
        server.stopping.set()
        thread.join()
