"""A vehicle's side of Drive: vehicle.py HOST:PORT VEHICLE_ID. docs/integration.md explains it."""

import cmath
import itertools
import queue
import sys
import threading
import time

import grpc
from fairway.v1.drive_pb2 import DRIVE_STATE_ARRIVED, DriveRequest, DriveResponse
from fairway.v1.map_pb2 import Obstacle
from fairway.v1.planner_service_pb2_grpc import PlannerServiceStub

PERIOD = 0.05  # seconds
KEEPALIVE = [("grpc.keepalive_time_ms", 5000), ("grpc.keepalive_timeout_ms", 2000)]


class Cart:
    """Stands in for the hardware: a differential drive with a post ahead of it."""

    position, heading, speed = 0j, 0.0, 0.0
    answer = DriveResponse()  # the server's latest; this empty one has already expired

    def sense(self) -> list[Obstacle]:
        """Each detection has an id, and one that moves has a lifetime."""
        post = Obstacle(id="post", circle={"center": {"x": 2, "y": 0}, "radius": 0.2})
        return [post] if abs(self.position - 2) < 1.5 else []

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
                        speed=cart.speed, detections=news))
                    cart.answer = next(answers)
                    stored = cart.answer.stored_sequence
                    unsaved = {o.id: (sent, o) for sent, o in unsaved.values() if sent > stored}
                    time.sleep(PERIOD)
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                print(f"{error.code().name}: {error.details()!r}", file=sys.stderr)
                return
        finally:
            outbox.put(None)
        time.sleep(0.2)


def main(server: str, vehicle_id: str) -> int:
    """The control loop never waits for the network, so it can always brake."""
    cart, was_valid = Cart(), False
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
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
