"""A trajectory as arrays."""

from __future__ import annotations

import bisect
import cmath
import math
from array import array
from dataclasses import dataclass, field

from fairway.v1.trajectory_pb2 import Trajectory, TrajectoryPoint

# A curve's length is summed over so many steps, by Simpson's rule.
_STEPS = 64


def _numbers() -> array[float]:
    return array("d")


@dataclass(frozen=True)
class Samples:
    """Arrays of one length, with the meanings of a TrajectoryPoint. NumPy takes them as is."""

    time: array[float] = field(default_factory=_numbers)
    distance: array[float] = field(default_factory=_numbers)
    x: array[float] = field(default_factory=_numbers)
    y: array[float] = field(default_factory=_numbers)
    heading: array[float] = field(default_factory=_numbers)
    curvature: array[float] = field(default_factory=_numbers)
    speed: array[float] = field(default_factory=_numbers)

    def __len__(self) -> int:
        return len(self.time)


def _evaluate(controls: list[complex], t: float) -> complex:
    while len(controls) > 1:
        controls = [a + (b - a) * t for a, b in zip(controls, controls[1:])]
    return controls[0] if controls else 0j


def _derivative(controls: list[complex]) -> list[complex]:
    return [(len(controls) - 1) * (b - a) for a, b in zip(controls, controls[1:])]


class _Curve:
    def __init__(self, controls: list[complex], reverse: bool) -> None:
        self.controls, self.gear = controls, -1 if reverse else 1
        self.first = _derivative(controls)
        self.second = _derivative(self.first)
        self.lengths = [0.0]
        for step in range(_STEPS):
            self.lengths.append(self.lengths[-1] + self._length(step / _STEPS, (step + 1) / _STEPS))

    def _length(self, start: float, end: float) -> float:
        low, middle, high = (abs(_evaluate(self.first, t)) for t in (start, (start + end) / 2, end))
        return (low + 4 * middle + high) * (end - start) / 6

    def point_at(self, distance: float) -> TrajectoryPoint:
        step = min(max(bisect.bisect(self.lengths, distance) - 1, 0), _STEPS - 1)
        left, start = distance - self.lengths[step], step / _STEPS
        t = start + left / (self.lengths[step + 1] - self.lengths[step] or 1) / _STEPS
        t -= (self._length(start, t) - left) / (abs(_evaluate(self.first, t)) or math.inf)  # Newton
        t = min(max(t, 0), 1)
        place, tangent = _evaluate(self.controls, t), _evaluate(self.first, t)
        bend = (tangent.conjugate() * _evaluate(self.second, t)).imag / (abs(tangent) ** 3 or 1)
        return TrajectoryPoint(x=place.real, y=place.imag, heading=cmath.phase(self.gear * tangent),
                               curvature=self.gear * bend)


def sample(trajectory: Trajectory, step: float = 0.05) -> Samples:
    """The state on the curves themselves every `step` seconds, and at the end."""
    if not step > 0:
        raise ValueError(f"step is {step}; it must be over zero")
    curves = [_Curve([complex(p.x, p.y) for p in segment.control_points], segment.reverse)
              for segment in trajectory.segments]
    starts = [0.0]
    for curve in curves[:-1]:
        starts.append(starts[-1] + curve.lengths[-1])
    points = list(trajectory.points)
    times = [point.time for point in points]

    def at(time: float) -> TrajectoryPoint:
        index = bisect.bisect(times, time)
        before, after = points[index - 1], points[index]
        share = (time - before.time) / (after.time - before.time)
        speed = before.speed + share * (after.speed - before.speed)
        distance = before.distance + abs(before.speed + speed) / 2 * (time - before.time)
        if after.distance == before.distance or not curves:  # a wait, or a turn on the spot
            turn = math.remainder(after.heading - before.heading, math.tau)
            point = TrajectoryPoint(x=before.x, y=before.y, curvature=before.curvature,
                                    heading=math.remainder(before.heading + share * turn, math.tau))
        else:
            # Clear of the two points, which may be joints with another heading on their far side.
            margin = min((after.distance - before.distance) / 2, 1e-7)
            inside = min(max(distance, before.distance + margin), after.distance - margin)
            number = bisect.bisect(starts, inside) - 1
            point = curves[number].point_at(distance - starts[number])
        point.time, point.distance, point.speed = time, distance, speed
        return point

    samples = Samples()
    count = math.ceil(times[-1] / step - 1e-9) if points else 0
    for point in [*(at(i * step) for i in range(count)), *points[-1:]]:
        for name, column in vars(samples).items():
            column.append(getattr(point, name))
    return samples
