"""The manual's backup of an SQLite store, taken while a vehicle writes to it."""

import re

import fairway
from fixture import ROOT, ServerTest


class Backup(ServerTest):
    def test_finishes_while_a_vehicle_drives_and_can_be_restored(self) -> None:
        self.restart("--store-interval=0.01")
        # Large enough for several writes to fall within the copy.
        for index in range(8):
            posts = [dict(circle=dict(center=(i, 9), radius=0.1), id=f"{i:0>100}")
                     for i in range(2000)]
            self.client.put_map(f"yard{index}", dict(obstacles=posts))
        self.client.put_vehicle("cart", {"radius": 0.3})
        self.client.set_mission("cart", goal=(50, 0))
        session = self.enterContext(self.client.drive("cart"))

        def report(step: int) -> None:
            crate = dict(id=f"crate{step}", circle=dict(center=(step, 5), radius=0.2))
            session.update(time=step / 100, pose=(0, 0, 0), detections=[crate])

        report(0)
        self.assertTrue(session.flush(60))
        [command] = re.findall("^sqlite3 .*", (ROOT / "docs/operations.md").read_text(), re.M)
        backup = self.spawn("sh", "-c", command, cwd=self.folder)
        steps = iter(range(1, 100_000))
        while backup.poll() is None:
            report(next(steps))
        self.assertEqual(backup.returncode, 0)
        self.client.delete_map("yard0")

        self.kill()
        for file in self.folder.glob("state.db*"):
            file.unlink()
        (self.folder / "backup.db").rename(self.folder / "state.db")
        self.start()
        client = self.enterContext(fairway.Client(self.address))
        self.assertEqual(len(client.get_map("yard0").map.obstacles), 2000)
        cart = client.get_vehicle("cart")
        self.assertEqual(cart.mission.goal.x, 50)
        self.assertIn("crate0", {obstacle.id for obstacle in cart.obstacles})
