"""A vehicle's side of Drive: vehicle.py HOST:PORT VEHICLE_ID [X Y]. See docs/integration.md."""

import cmath
import itertools
import math
import queue
import sys
import threading
import time

import grpc
from fairway.v1.drive_pb2 import DRIVE_STATE_ARRIVED, DriveRequest, DriveResponse
from fairway.v1.map_pb2 import Obstacle
from fairway.v1.planner_service_pb2_grpc import PlannerServiceStub
from fairway.v1.scan_pb2 import Scan

PERIOD = 0.05  # seconds
KEEPALIVE = [("grpc.keepalive_time_ms", 5000), ("grpc.keepalive_timeout_ms", 2000)]
# A proxy reports a lost server with any of these. Every other code is a refusal.
TRANSIENT = {"UNAVAILABLE", "INTERNAL", "UNKNOWN", "CANCELLED", "DEADLINE_EXCEEDED"}
BEAMS, LIDAR_RANGE = 360, 4.0


class Cart:
    """Stands in for the hardware: a differential drive with a lidar and a camera."""

    def __init__(self, position: complex) -> None:
        self.position, self.heading, self.speed = position, 0.0, 0.0
        self.post = position + 2  # too low for the lidar
        self.barrel, self.barrel_radius = position + 5.5, 0.3
        self.answer = DriveResponse()  # the server's latest; this empty one has already expired

    def scan(self) -> Scan:
        """The fields are those of ROS's LaserScan, with infinity where a beam meets nothing."""
        scan = Scan(angle_min=-math.pi, angle_increment=math.tau / BEAMS, range_max=LIDAR_RANGE)
        for beam in range(BEAMS):
            angle = self.heading + scan.angle_min + beam * scan.angle_increment
            barrel = (self.barrel - self.position) / cmath.rect(1, angle)
            depth = self.barrel_radius**2 - barrel.imag**2
            distance = barrel.real - math.sqrt(depth) if depth >= 0 else math.inf
            scan.ranges.append(distance if 0 < distance <= LIDAR_RANGE else math.inf)
        return scan

    def sense(self) -> list[Obstacle]:
        """Each detection has an id, and one that moves has a lifetime."""
        center = {"x": self.post.real, "y": self.post.imag}
        post = Obstacle(id="post", circle={"center": center, "radius": 0.2})
        return [post] if abs(self.position - self.post) < 1.5 else []

    def actuate(self, speed: float, yaw_rate: float) -> None:
        self.speed += max(-PERIOD, min(speed - self.speed, PERIOD))  # 1 m/s^2
        self.heading += yaw_rate * PERIOD
        self.position += cmath.rect(self.speed * PERIOD, self.heading)


def talk(server: str, vehicle_id: str, cart: Cart) -> None:
    """Streams updates and keeps the latest answer. Reconnects for as long as that may help."""
    unsaved: dict[str, tuple[int, Obstacle]] = {}  # by id, with the sequence that it went out in
    while True:
        outbox: queue.Queue[DriveRequest | None] = queue.Queue()
        # What stays is sent again first. What has a lifetime is out of date, and is sensed anew.
        unsaved = {o.id: (1, o) for _, o in unsaved.values() if not o.lifetime}
        try:
            with grpc.insecure_channel(server, KEEPALIVE) as channel:
                answers = PlannerServiceStub(channel).Drive(iter(outbox.get, None))
                for sequence in itertools.count(1):
                    unsaved |= {o.id: (sequence, o) for o in cart.sense()}
                    news = [o for sent, o in unsaved.values() if sent == sequence]
                    pose = dict(x=cart.position.real, y=cart.position.imag, heading=cart.heading)
                    outbox.put(DriveRequest(
                        vehicle_id=vehicle_id, sequence=sequence, time=time.monotonic(), pose=pose,
                        speed=cart.speed, scans=[cart.scan()], detections=news))
                    cart.answer = next(answers)
                    stored = cart.answer.stored_sequence
                    unsaved = {o.id: (sent, o) for sent, o in unsaved.values() if sent > stored}
                    time.sleep(PERIOD)
        except StopIteration:
            pass  # a proxy has ended the stream
        except grpc.RpcError as error:
            if error.code().name not in TRANSIENT:
                print(f"{error.code().name}: {error.details()!r}", file=sys.stderr)
                return
        finally:
            outbox.put(None)
        time.sleep(0.2)


def main(server: str, vehicle_id: str, x: str = "0", y: str = "0") -> int:
    """The control loop never waits for the network, so it can always brake."""
    cart, was_valid = Cart(complex(float(x), float(y))), False
    link = threading.Thread(target=talk, args=(server, vehicle_id, cart), daemon=True)
    link.start()
    while cart.speed != 0 or (link.is_alive() and cart.answer.state != DRIVE_STATE_ARRIVED):
        command = cart.answer.command
        valid = time.monotonic() <= command.valid_until
        cart.actuate(command.speed if valid else 0, command.yaw_rate if valid else 0)
        if valid != was_valid:
            print("following commands" if valid else "the command expired: braking", flush=True)
        was_valid = valid
        time.sleep(PERIOD - time.monotonic() % PERIOD)
    print(f"stopped at ({cart.position.real:.1f}, {cart.position.imag:.1f})")
    return 0 if cart.answer.state == DRIVE_STATE_ARRIVED else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (3, 5) else __doc__)
