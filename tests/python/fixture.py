"""The real fairway-server on loopback, for one test."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import fairway

ROOT = Path(__file__).resolve().parents[2]


class ServerTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.address = "127.0.0.1:0"
        self.start()
        self.addCleanup(self.kill)
        self.client = self.enterContext(fairway.Client(self.address))

    def start(self, *flags: str) -> None:
        """After kill(), on the same port and store."""
        self.server = subprocess.Popen(
            [Path(os.environ["BIN_FOLDER"], "fairway-server"), f"--listen={self.address}",
             "--http=off", f"--store={self.folder}/state.db", "--log-level=error", *flags],
            stdout=subprocess.PIPE, text=True, env={"LC_ALL": "C"})
        assert self.server.stdout is not None
        with self.server.stdout as lines:
            self.address = lines.readline().split()[-1]

    def kill(self) -> None:
        self.server.kill()
        self.server.wait()
