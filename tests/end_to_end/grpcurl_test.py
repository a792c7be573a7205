"""Runs every grpcurl call in README.md and docs/: grpcurl_test.py SERVER_PROGRAM BUF_PROGRAM

Debian has no grpcurl. `buf curl` takes the same JSON, and also learns the API through reflection.
Each page gets a new server, and its calls run in order.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SERVER, BUF = sys.argv[1:3]
# A command goes on to the next line within quotes, or after a backslash.
CALL = re.compile(r"""\bgrpcurl +(-(?:'[^']*'|\\\n|[^'\n`|#])*)""")
# In seconds: how long a loaded machine may take to start a call that has -max-time.
SLACK = 3


@contextmanager
def server() -> Iterator[str]:
    """Gives the address of a new server."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("FAIRWAY_")}
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            [SERVER, "--listen=127.0.0.1:0", "--http=off", f"--store={folder}/state.db"],
            stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            assert process.stdout is not None
            yield process.stdout.readline().split()[-1]
        finally:
            process.terminate()


def parse(call: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser("grpcurl", allow_abbrev=False)
    parser.add_argument("-plaintext", action="store_true", required=True)
    parser.add_argument("-max-time", type=float)
    parser.add_argument("-d", default="{}")
    parser.add_argument("address", choices=["127.0.0.1:50051", "localhost:50051"])
    parser.add_argument("method")
    return parser.parse_args(shlex.split(call.replace("\\\n", " ")))


def messages(text: str) -> list[dict[str, Any]]:
    """Reads JSON objects that follow each other."""
    found = []
    while text := text.lstrip():
        message, end = json.JSONDecoder().raw_decode(text)
        found.append(message)
        text = text[end:]
    return found


class Manual(unittest.TestCase):
    def check(self, call: argparse.Namespace, address: str) -> None:
        command = [BUF, "curl", "--protocol=grpc", "--http2-prior-knowledge",
                   f"--timeout={call.max_time + SLACK if call.max_time else 60}s"]
        if call.method == "list":
            command += ["--list-services", f"http://{address}"]
        else:
            command += [f"--data={call.d}", f"http://{address}/{call.method}"]
        result = subprocess.run(command, capture_output=True, text=True)
        if call.max_time:
            self.assertRegex(result.stderr, "deadline|timeout|canceled")
        else:
            self.assertEqual(result.returncode, 0, result.stderr)
        if call.method == "list":
            return self.assertIn("fairway.v1.PlannerService", result.stdout)

        answers = messages(result.stdout)
        self.assertTrue(answers, result.stderr)
        match call.method.split("/")[-1]:
            case "Plan":
                self.assertEqual(answers[0]["outcome"], "OUTCOME_FOUND", answers[0].get("message"))
            case "Drive":
                self.assertEqual([int(answer["sequence"]) for answer in answers],
                                 [request["sequence"] for request in messages(call.d)])
                self.assertTrue(all("command" in answer for answer in answers), answers)
            case "Watch" | "GetVehicle":
                self.assertIn("missionId", result.stdout)

    def test_every_call_works(self) -> None:
        methods = set()
        for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]:
            if calls := [parse(call) for call in CALL.findall(page.read_text())]:
                with server() as address:
                    for call in calls:
                        with self.subTest(page=page.name, method=call.method):
                            self.check(call, address)
                        methods.add(call.method.split("/")[-1])
        self.assertLessEqual({"Plan", "Drive", "Watch"}, methods)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
