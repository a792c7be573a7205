"""The real fairway-server on loopback, for one test."""

import os
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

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
            while (line := lines.readline()).startswith("Web"):
                self.web = line.split()[-1]
            self.address = line.split()[-1]

    def restart(self, *flags: str) -> None:
        self.kill()
        self.start(*flags)

    def spawn(self, *command: str | Path, **options: Any) -> subprocess.Popen[str]:
        """A program that ends with the test."""
        process = self.enterContext(subprocess.Popen(command, text=True, **options))
        self.addCleanup(process.terminate)
        return process

    def eventually(self, condition: Callable[[], object]) -> None:
        end = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), end, "it did not come true")
            time.sleep(0.02)

    def kill(self) -> None:
        self.server.kill()
        self.server.wait()
