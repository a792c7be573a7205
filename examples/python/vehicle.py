"""A vehicle's side of Drive: vehicle.py HOST:PORT VEHICLE_ID [X Y]. See docs/python.md."""

import cmath
import math
import sys
import time
from typing import Any

import fairway

PERIOD = 0.05  # seconds
BEAMS, LIDAR_RANGE = 360, 4.0


def main(server: str, vehicle_id: str, x: str = "0", y: str = "0") -> None:
    cart, was_valid = Cart(complex(float(x), float(y))), False
    with fairway.Client(server).drive(vehicle_id) as session:
        while not session.arrived or cart.speed != 0:
            # Without an answer in time, this is the last command until it expires, and then a stop.
            command = session.update(pose=cart.pose(), speed=cart.speed, scans=[cart.scan()],
                                     detections=cart.detect())
            cart.actuate(command.speed, command.yaw_rate)
            if was_valid != (was_valid := time.monotonic() <= command.valid_until):
                print("following commands" if was_valid else "expired: braking", flush=True)
            time.sleep(PERIOD - time.monotonic() % PERIOD)
    print(f"stopped at ({cart.position.real:.1f}, {cart.position.imag:.1f})")


class Cart:
    """Stands in for the hardware: a differential drive with a lidar and a camera."""

    def __init__(self, position: complex) -> None:
        self.position, self.heading, self.speed = position, 0.0, 0.0
        self.post = position + 2  # too low for the lidar
        self.barrel, self.barrel_radius = position + 5.5, 0.3

    def pose(self) -> tuple[float, float, float]:
        return self.position.real, self.position.imag, self.heading

    def scan(self) -> dict[str, Any]:
        """The fields are those of ROS's LaserScan, with infinity where a beam meets nothing."""
        ranges = []
        for beam in range(BEAMS):
            direction = cmath.rect(1, self.heading + beam * math.tau / BEAMS)
            barrel = (self.barrel - self.position) / direction
            depth = self.barrel_radius**2 - barrel.imag**2
            distance = barrel.real - math.sqrt(depth) if depth >= 0 else math.inf
            ranges.append(distance if 0 < distance <= LIDAR_RANGE else math.inf)
        return dict(ranges=ranges, angle_increment=math.tau / BEAMS, range_max=LIDAR_RANGE)

    def detect(self) -> list[dict[str, Any]]:
        """Each detection has an id, and one that moves has a lifetime."""
        post = dict(id="post", circle=dict(center=(self.post.real, self.post.imag), radius=0.2))
        return [post] if abs(self.position - self.post) < 1.5 else []

    def actuate(self, speed: float, yaw_rate: float) -> None:
        self.speed += max(-PERIOD, min(speed - self.speed, PERIOD))  # 1 m/s^2
        self.heading += yaw_rate * PERIOD
        self.position += cmath.rect(self.speed * PERIOD, self.heading)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 5):
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except fairway.Error as error:
        sys.exit(f"{error.code}: {error.message!r}")
