"""Health answers whatever the web port's other clients do."""

import socket
import ssl
import subprocess
from urllib.parse import urlsplit

from fixture import ServerTest

WATCH = (b"POST /api/Watch HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
         b"Content-Length: 2\r\n\r\n{}")
UNFINISHED_BODY = WATCH.replace(b"Length: 2", b"Length: 100000")


class WebPort(ServerTest):
    tls: ssl.SSLContext | None = None

    def connect(self) -> socket.socket:
        address = ("127.0.0.1", urlsplit(self.web).port or 0)
        return self.enterContext(socket.create_connection(address, timeout=60))

    def send(self, request: bytes) -> socket.socket:
        peer = self.connect()
        if self.tls:
            peer = self.enterContext(self.tls.wrap_socket(peer, server_hostname="localhost"))
        peer.sendall(request)
        return peer

    def status(self, path: str) -> int:
        request = f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
        with self.send(request) as peer:
            return int(peer.recv(100).split()[1])

    def check_health_in_a_crowd(self) -> None:
        views = [self.send(WATCH) for _ in range(16)]
        for view in views:
            self.assertIn(b" 200 ", view.recv(100))
        # These take the other threads and fill the queue. Then come more than may wait to be read.
        slow = [self.send(UNFINISHED_BODY) for _ in range(270)]
        silent = [self.connect() for _ in range(150)]
        silent += [self.send(b"GET /healthz HTTP/1.1\r\nHo") for _ in range(150)]
        for path in ("/healthz", "/balancer", "/healthz?from=monitor"):
            self.assertEqual(self.status(path), 200)
        self.assertIn(b" 429 ", slow[-1].recv(100))

        for peer in slow + silent:
            peer.close()
        self.eventually(lambda: self.status("/") == 200)
        self.server.terminate()
        self.assertEqual(self.server.wait(), 0)

    def test_health_in_a_crowd(self) -> None:
        self.restart("--http=127.0.0.1:0")
        self.check_health_in_a_crowd()

    def test_health_in_a_crowd_with_tls(self) -> None:
        certificate, key = self.folder / "cert.pem", self.folder / "key.pem"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=localhost",
                        "-keyout", key, "-out", certificate], check=True, capture_output=True)
        self.restart("--http=127.0.0.1:0", f"--tls-cert={certificate}", f"--tls-key={key}")
        self.tls = ssl.create_default_context(cafile=certificate)
        self.check_health_in_a_crowd()

    def test_a_request_may_come_a_byte_at_a_time(self) -> None:
        self.restart("--http=127.0.0.1:0")
        peer = self.connect()
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for byte in WATCH.replace(b"Watch", b"ListMaps"):
            peer.sendall(bytes([byte]))
            self.assertEqual(self.status("/healthz"), 200)
        self.assertIn(b" 200 ", peer.recv(100))
