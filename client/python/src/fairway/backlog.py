"""The detections and removals that the server has not yet confirmed."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass

from fairway.v1.drive_pb2 import DriveRequest
from fairway.v1.map_pb2 import Obstacle

# Changes in one request; a server takes at least 10,000.
_BATCH = 2000


@dataclass
class _Change:
    obstacle: Obstacle | None  # None: a removal
    time: float
    sequence: int = 0  # of the request that it went out in; zero while unsent
    index: int = -1  # among that request's detections

    def is_over(self, time: float) -> bool:
        return self.obstacle is None or 0 < self.obstacle.lifetime <= time - self.time


def _aged(obstacle: Obstacle, age: float) -> Obstacle:
    """Moved on, and with less of its lifetime left."""
    later = Obstacle()
    later.CopyFrom(obstacle)
    if later.lifetime > 0:
        later.lifetime -= age
    if age > 0 and later.HasField("velocity"):
        points = [later.circle.center] if later.HasField("circle") else []
        for ring in (later.polyline, later.polygon, *later.polygon.holes):
            points.extend(ring.points)
        for point in points:
            point.x += age * later.velocity.x
            point.y += age * later.velocity.y
    return later


class Backlog:
    """Keeps only the latest word on each id, so it does not grow with the length of an outage."""

    def __init__(self) -> None:
        self._changes: dict[str | int, _Change] = {}  # a detection without an id gets a number
        self._numbers = itertools.count()

    def __len__(self) -> int:
        return len(self._changes)

    @property
    def has_unsent(self) -> bool:
        return any(change.sequence == 0 for change in self._changes.values())

    def take_from(self, update: DriveRequest) -> None:
        """Moves the changes out of `update`."""
        # Detections without ids never replace each other, so they must be let go as they expire.
        self._changes = {key: change for key, change in self._changes.items()
                         if isinstance(key, str) or not change.is_over(update.time)}
        for name in update.removed_obstacle_ids:
            if name:
                self._changes[name] = _Change(None, update.time)
        for obstacle in update.detections:
            self._changes[obstacle.id or next(self._numbers)] = _Change(obstacle, update.time)
        update.ClearField("removed_obstacle_ids")
        update.ClearField("detections")

    def fill(self, request: DriveRequest) -> None:
        """Adds a batch of unsent changes, brought up to the request's time."""
        unsent = (item for item in self._changes.items() if item[1].sequence == 0)
        for key, change in itertools.islice(unsent, _BATCH):
            change.sequence, change.index = request.sequence, -1
            if change.obstacle is not None and not change.is_over(request.time):
                change.index = len(request.detections)
                age = max(request.time - change.time, 0)
                request.detections.append(_aged(change.obstacle, age))
            elif isinstance(key, str):  # an expired one still replaces what the server has
                request.removed_obstacle_ids.append(key)

    def confirm(self, stored_sequence: int) -> None:
        self._changes = {key: change for key, change in self._changes.items()
                         if not 0 < change.sequence <= stored_sequence}

    def drop_refused(self, sequence: int, refusal: str) -> None:
        """Forgets the change of that request which `refusal` names, or all if they are too many."""
        all_of_them = re.search("detections|obstacle|vertices|larger than max", refusal)
        named = re.match(r"detections\[(\d+)\]", refusal)
        self._changes = {
            key: change for key, change in self._changes.items()
            if change.sequence != sequence
            or (change.index != int(named[1]) if named else not all_of_them)}

    def mark_unsent(self) -> None:
        """The stream is gone, so everything must go out again."""
        for change in self._changes.values():
            change.sequence = 0
