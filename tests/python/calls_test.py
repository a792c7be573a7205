"""Every call of the package, against the real server."""

import re
import subprocess
import threading
from typing import Any

import fairway
import matplotlib
from fairway.v1.plan_pb2 import OUTCOME_GOAL_BLOCKED
from fairway.v1.planner_service_pb2 import DESCRIPTOR
from fixture import ROOT, ServerTest

matplotlib.use("agg")

POST = {"obstacles": [{"id": "post", "circle": {"center": (5, 0), "radius": 1}}]}


class Robot:
    """Obeys at once, and only along x."""

    x = velocity = 0.0

    def ranges(self) -> list[float]:
        return [float("inf")] * 720

    def pose(self) -> tuple[float, float, float]:
        return self.x, 0, 0

    def speed(self) -> float:
        return self.velocity

    def move(self, speed: float, _: float) -> None:
        self.x, self.velocity = self.x + 0.05 * speed, speed


class Calls(ServerTest):
    def test_each_of_the_api_has_a_method(self) -> None:
        for method in DESCRIPTOR.services_by_name["PlannerService"].methods:
            name = re.sub("(?<=.)([A-Z])", r"_\1", method.name).lower()
            self.assertTrue(hasattr(self.client, name), name)

    def test_plans_and_says_why_it_cannot(self) -> None:
        request = dict(start=(0, 0), map=POST, profile=dict(radius=0.5, preferred_clearance=0))
        # Two tangents to a circle of 1.5 m, and the arc between them.
        self.assertAlmostEqual(self.client.plan(request, goal=(10, 0)).trajectory.length, 10.453,
                               delta=0.05)
        blocked = self.client.plan(request, goal=(10, 0), via=[(5, 0)])
        self.assertEqual(blocked.outcome, OUTCOME_GOAL_BLOCKED)
        with self.assertRaisesRegex(fairway.InvalidArgument, "profile.radius is -1"):
            self.client.plan(request, goal=(1, 0), profile={"radius": -1})

    def test_keeps_maps_vehicles_and_missions(self) -> None:
        client = self.client
        client.put_map("yard", POST)
        client.put_vehicle("cart", {"radius": 0.3}, "yard")
        client.set_mission("cart", goal=(9, 1, 0.5), goal_tolerance=0.3)
        self.assertEqual(client.get_map("yard").map.obstacles[0].id, "post")
        self.assertEqual([one.id for one in client.list_maps()], ["yard"])
        self.assertEqual([one.vehicle.map_id for one in client.list_vehicles()], ["yard"])
        self.assertEqual(next(client.watch("cart")).mission.goal.heading, 0.5)
        client.cancel_mission("cart")
        self.assertFalse(client.get_vehicle("cart").HasField("mission"))
        self.assertRaises(fairway.FailedPrecondition, client.delete_map, "yard")
        client.delete_vehicle("cart")
        client.delete_map("yard")
        with self.assertRaisesRegex(fairway.NotFound, 'there is no vehicle "cart"'):
            client.get_vehicle("cart")

    def test_waits_for_a_server_only_when_told_to(self) -> None:
        self.client.put_vehicle("cart")
        self.client.retry_for = 60
        watch = self.client.watch()
        next(watch)
        self.kill()
        self.assertRaises(fairway.Unavailable, fairway.Client(self.address).list_maps)
        restart = threading.Timer(0.2, self.start)
        restart.start()
        self.assertEqual(next(watch).vehicle.id, "cart")
        restart.join()

    def test_has_mutual_tls_and_tokens(self) -> None:
        pem, key, token = self.folder / "a.pem", self.folder / "a.key", "a-token-for-this-test"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj",
                        "/CN=planner", "-addext", "subjectAltName=DNS:planner", "-keyout", key,
                        "-out", pem], check=True, capture_output=True)
        (self.folder / "tokens").write_text(f"{token} read-only")
        (self.folder / "token").write_text(f"{token}\r\n", "utf-16")
        self.kill()
        self.start(f"--tls-cert={pem}", f"--tls-key={key}", f"--tls-client-ca={pem}",
                   f"--token-file={self.folder}/tokens")
        tls: dict[str, Any] = dict(tls_ca=pem, tls_cert=pem, tls_key=key, tls_server_name="planner")
        reader = fairway.Client(self.address, token_file=self.folder / "token", **tls)
        self.assertEqual(reader.list_maps(), [])
        self.assertRaises(fairway.PermissionDenied, reader.put_vehicle, "cart")
        self.assertRaises(fairway.Unauthenticated, fairway.Client(self.address, **tls).list_maps)

    def test_the_manual_runs_as_written(self) -> None:
        manual = (ROOT / "docs/python.md").read_text().replace("127.0.0.1:50051", self.address)
        code = "".join(re.findall("```python\n(.*?)```", manual, re.DOTALL))
        robot = Robot()
        exec(code.replace("route.png", f"{self.folder}/route.png"), {"robot": robot})
        self.assertAlmostEqual(robot.x, 2, delta=0.1)
        self.assertEqual((self.folder / "route.png").read_bytes()[1:4], b"PNG")
