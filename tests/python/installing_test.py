"""Installs the package outside the checkout, with no network, and drives the example there."""

import shutil
import subprocess
import sys
from pathlib import Path

from fixture import ROOT, ServerTest

OFFLINE = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--quiet"]


class Installing(ServerTest):
    def setUp(self) -> None:
        super().setUp()
        # Debian's grpcio and protobuf stand in for those of an index.
        self.run_there(sys.executable, "-m", "venv", "--system-site-packages", "venv")
        shutil.copytree(ROOT / "client/python", self.folder / "source/client/python")

    def run_there(self, *command: str | Path) -> str:
        environment = {"PATH": "/usr/bin:/bin", "HOME": str(self.folder)}
        return subprocess.check_output(command, cwd=self.folder, text=True, env=environment)

    def expect_it_drives(self) -> None:
        shutil.rmtree(self.folder / "source")
        (package,) = self.folder.glob("venv/lib/*/site-packages/fairway")
        self.assertTrue((package / "py.typed").exists() and (package / "v1/map_pb2.pyi").exists())
        self.client.put_vehicle("cart", {"radius": 0.25})
        self.client.set_mission("cart", goal=(0.5, 0))
        example = shutil.copy(ROOT / "examples/python/vehicle.py", self.folder)
        self.assertRegex(self.run_there("venv/bin/python", example, self.address, "cart"),
                         r"stopped at \(0\.[456], -?0\.0\)")

    def test_from_a_wheel(self) -> None:
        self.run_there("venv/bin/pip", "wheel", *OFFLINE, "--no-deps", "./source/client/python")
        self.run_there("venv/bin/pip", "install", *OFFLINE, *self.folder.glob("*-none-any.whl"))
        self.expect_it_drives()

    def test_from_a_git_url(self) -> None:
        git = ["git", "-C", "source", "-c", "user.name=test", "-c", "user.email=test@example.com"]
        for words in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Add the package"]):
            self.run_there(*git, *words)
        self.run_there("venv/bin/pip", "install", *OFFLINE,
                       f"git+file://{self.folder}/source#subdirectory=client/python")
        self.expect_it_drives()
