"""The configurations in deploy/, run by the real nginx and HAProxy."""

import os
import socket
import socketserver
import struct
import subprocess
import sys
import threading
import urllib.request
from pathlib import Path

import fairway
from fixture import ROOT, ServerTest


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return f"127.0.0.1:{server.getsockname()[1]}"


def serves(address: str) -> bool:
    try:
        with fairway.Client(address, timeout=1) as client:
            return client.list_maps() == []
    except fairway.Error:
        return False


class Nginx(ServerTest):
    """One replica is always down, and the other is the fixture's server."""

    def setUp(self) -> None:
        super().setUp()
        self.front, self.front_web, web = free_address(), free_address(), free_address()
        self.restart(f"--http={web}")
        text = (ROOT / "deploy/nginx.conf").read_text()
        for port, address in {50051: self.front, 50052: free_address(), 50053: self.address,
                              8080: self.front_web, 8082: free_address(), 8083: web}.items():
            text = text.replace(f"127.0.0.1:{port} ", f"{address} ")
            text = text.replace(f"127.0.0.1:{port};", f"{address};")
        folders = "".join(f"{kind}_temp_path {kind};"
                          for kind in ("client_body", "proxy", "fastcgi", "scgi", "uwsgi"))
        (self.folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid pid; events {{}}"
            f"http {{ access_log off; {folders} {text} }}")
        self.spawn(os.environ["NGINX_PROGRAM"], "-p", self.folder, "-c", "nginx.conf", "-e", "log")
        self.eventually(lambda: serves(self.front))
        self.client.put_vehicle("cart", {"radius": 0.3})

    def test_a_stream_may_carry_megabytes(self) -> None:
        crates = [dict(id=f"{i:0>100}", circle=dict(center=(i, 5), radius=0.2)) for i in range(999)]
        with fairway.Client(self.front).drive("cart", stall_timeout=60) as session:
            for step in range(30):
                session.update(time=step, pose=(0, 0, 0), detections=crates, timeout=60)
            self.assertTrue(session.flush(60))
            self.assertEqual(session.reconnections, 0)

    def test_the_example_and_watch_outlast_a_killed_server(self) -> None:
        self.client.set_mission("cart", goal=(4, 2))
        watch = self.spawn(Path(os.environ["BIN_FOLDER"], "fairway"), "watch", "cart", "--wait=60",
                           f"--server={self.front}", stdout=subprocess.PIPE)
        cart = self.spawn(sys.executable, ROOT / "examples/python/vehicle.py", self.front, "cart",
                          stdout=subprocess.PIPE)
        assert watch.stdout is not None
        watch.stdout.readline()
        self.eventually(lambda: self.client.get_vehicle("cart").status.pose.x > 0.5)
        self.restart()
        self.assertIn("stopped at (4.0, 2.0)", cart.communicate()[0])
        self.assertTrue(any("arrived" in line.lower() for line in watch.stdout))

    def test_the_live_view_gets_its_stream_unbuffered(self) -> None:
        url = f"http://{self.front_web}"
        request = urllib.request.Request(f"{url}/api/Watch", b"{}",
                                         {"Content-Type": "application/json", "Origin": url})
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(request, timeout=60) as stream:
            self.assertTrue(any(b"cart" in line for line in stream))


class NameServer(socketserver.UDPServer):
    """Gives every name the IPv4 address `host`."""

    host = "127.0.0.1"

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), socketserver.BaseRequestHandler)

    def finish_request(self, request: object, client_address: object) -> None:
        assert isinstance(request, tuple)
        query, port = request
        question = query[12:query.index(0, 12) + 5]
        is_ipv4 = question[-4:-2] == b"\0\1"
        answer = struct.pack("!HHHIH", 0xC00C, 1, 1, 0, 4) + socket.inet_aton(self.host)
        head = query[:2] + struct.pack("!5H", 0x8180, 1, is_ipv4, 0, 0)
        port.sendto(head + question + answer * is_ipv4, client_address)


class Haproxy(ServerTest):
    def test_follows_a_replica_to_its_new_address(self) -> None:
        names = self.enterContext(NameServer())
        threading.Thread(target=names.serve_forever).start()
        self.addCleanup(names.shutdown)
        front, port, web = free_address(), self.address.split(":")[1], free_address().split(":")[1]
        self.restart(f"--http=127.0.0.1:{web}")
        nowhere = free_address()
        self.spawn(os.environ["HAPROXY"], "-q", "-db", "-f", ROOT / "deploy/haproxy.cfg", env=dict(
            LISTEN=front, NAMESERVER=f"127.0.0.1:{names.server_address[1]}",
            REPLICA_A=f"replica.test:{port}", HTTP_PORT_A=web,
            REPLICA_B=nowhere, HTTP_PORT_B=nowhere.split(":")[1]), stdout=subprocess.DEVNULL)
        self.eventually(lambda: serves(front))

        names.host = "127.0.0.2"
        self.address = f"127.0.0.2:{port}"
        self.restart(f"--http=127.0.0.2:{web}")
        self.eventually(lambda: serves(front))
