"""A scan from a client that speaks JSON, which has no numbers for infinity and NaN."""

import json
import os
import subprocess

from fixture import ServerTest


class Json(ServerTest):
    def test_ranges_may_be_infinite_or_missing(self) -> None:
        self.client.put_vehicle("cart", {"radius": 0.3})
        scan = dict(angle_increment=0.5, range_max=8, ranges=[2, "Infinity", "NaN", "-Infinity"])
        subprocess.run([
            os.environ["BUF"], "curl", "--protocol=grpc", "--http2-prior-knowledge",
            "-d", json.dumps(dict(vehicle_id="cart", pose={}, scans=[scan])),
            f"http://{self.address}/fairway.v1.PlannerService/Drive"],
            check=True, capture_output=True)
        hits = self.client.get_vehicle("cart").perception.hits
        self.assertEqual([(round(hit.x, 3), round(hit.y, 3)) for hit in hits], [(2, 0)])
