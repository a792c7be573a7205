"""The drive session, through crashes, stalls and refusals of the real server."""

import signal
from typing import Any

import fairway
from fixture import ServerTest


def disc(name: str, y: float, **more: Any) -> dict[str, Any]:
    return dict(id=name, circle=dict(center=(0, y), radius=0.2), **more)


class Sessions(ServerTest):
    def setUp(self) -> None:
        super().setUp()
        self.client.put_vehicle("cart", {"radius": 0.3})
        self.client.set_mission("cart", goal=(50, 0))
        self.session = self.enterContext(self.client.drive("cart", stall_timeout=2))
        self.time = 0.0

    def drive(self, **fields: Any) -> None:
        """Until it is told to move by a command that is new."""
        for _ in range(600):
            self.time += 0.01
            command = self.session.update(time=self.time, pose=(0, 0, 0), timeout=0.1, **fields)
            if command.speed > 0 and self.session.outage is None:
                return
        self.fail(f"it is {self.session.state}: {self.session.outage}")

    def known(self) -> dict[str, Any]:
        self.assertTrue(self.session.flush(60))
        return {one.id: one for one in fairway.Client(self.address).get_vehicle("cart").obstacles}

    def test_stops_without_a_server_and_then_sends_what_was_lost(self) -> None:
        self.kill()
        self.start("--store-interval=10")
        self.drive(detections=[disc("unstored", 5), disc("gone", 6)])
        self.assertAlmostEqual(self.session.trajectory.length, 50)
        self.kill()
        self.time += 10
        walker = disc("walker", 7, velocity=(0, 1), lifetime=30)
        command = self.session.update(time=self.time, pose=(0, 0, 0), removed_obstacle_ids=["gone"],
                                      detections=[walker, disc("brief", 9, lifetime=1)])
        self.assertEqual((command.speed, command.yaw_rate), (0, 0))

        self.time += 2
        self.session.update(time=self.time)
        self.start()
        self.drive()
        known = self.known()
        self.assertEqual(known.keys(), {"unstored", "walker"})
        self.assertAlmostEqual(known["walker"].circle.center.y + known["walker"].lifetime, 37)
        self.assertLessEqual(known["walker"].lifetime, 28)
        self.assertEqual(self.session.reconnections, 1)

    def test_sends_more_detections_than_one_request_may_hold(self) -> None:
        self.session.update(time=0, detections=[disc(str(i), 5 + i) for i in range(10_500)])
        self.assertEqual(len(self.known()), 10_500)

    def test_gives_up_on_a_server_that_hangs(self) -> None:
        self.drive()
        self.server.send_signal(signal.SIGSTOP)
        while self.session.outage is None:
            self.time += 0.1
            self.session.update(time=self.time, pose=(0, 0, 0))
        self.server.send_signal(signal.SIGCONT)
        self.drive()
        self.assertGreaterEqual(self.session.reconnections, 1)

    def test_drops_only_the_detection_that_is_refused(self) -> None:
        bad = dict(id="bad", circle=dict(radius=-1))
        with self.assertRaisesRegex(fairway.InvalidArgument, r"detections\[1\].circle.radius"):
            self.session.update(time=0, detections=[disc("good", 5), bad], timeout=60)
        self.drive()
        self.assertEqual(self.known().keys(), {"good"})

    def test_does_not_fight_for_a_vehicle_that_is_taken_over(self) -> None:
        self.drive()
        with self.client.drive("cart") as other:
            other.update(time=self.time, timeout=60)
            for _ in range(2):
                self.assertRaises(fairway.Aborted, self.session.update, time=self.time, timeout=60)
            other.update(time=self.time, timeout=60)
            self.assertEqual(other.reconnections, 0)
