"""Messages from Python's values, and arrays from trajectories."""

import math
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy
from fairway import sample, to_message
from fairway.v1.geometry_pb2 import Point
from fairway.v1.map_pb2 import OccupancyGrid
from fairway.v1.mission_pb2 import METHOD_G3_ROADMAP
from fairway.v1.plan_pb2 import PlanRequest
from fairway.v1.scan_pb2 import Scan
from fairway.v1.trajectory_pb2 import Trajectory
from fixture import ROOT
from google.protobuf.json_format import MessageToDict


class Messages(unittest.TestCase):
    def test_are_those_of_the_proto_files(self) -> None:
        def contents(folder: Path) -> dict[str, bytes]:
            return {file.name: file.read_bytes() for file in folder.glob("fairway/v1/*_pb2.py")}

        with tempfile.TemporaryDirectory() as fresh:
            subprocess.run([ROOT / "scripts/python-api", fresh], check=True)
            self.assertTrue(contents(Path(fresh)) == contents(ROOT / "client/python/src"),
                            "run scripts/python-api")

    def test_come_from_tuples_dicts_arrays_and_messages(self) -> None:
        request = to_message(PlanRequest, {
            "start": (1, 2, 0), "timeLimit": None, "profile": {"outline": numpy.eye(3)[:, :2]},
            "map": {"grid": {"width": numpy.int64(2), "cells": b"\0\xff"}},
            "mission": {"via": [Point(x=3), [4, 5]], "method": "g3-roadmap",
                        "corridor": [(0, 0, 2, 1.5), (9, 0)]}})
        self.assertTrue(request.start.HasField("heading"))
        self.assertFalse(request.HasField("time_limit"))
        self.assertEqual(request.profile.outline.points[1], Point(y=1))
        self.assertEqual(list(request.mission.via), [Point(x=3), Point(x=4, y=5)])
        self.assertEqual(request.mission.method, METHOD_G3_ROADMAP)
        self.assertEqual(request.mission.corridor.waypoints[0].speed_limit, 1.5)
        self.assertEqual(to_message(PlanRequest, MessageToDict(request)), request)

    def test_keep_what_ros_means_by_ranges_and_cells(self) -> None:
        for ranges in (numpy.array([1.5, numpy.inf, numpy.nan]), [1.5, "Infinity", "NaN"]):
            self.assertEqual(str(list(to_message(Scan, {"ranges": ranges}).ranges)),
                             "[1.5, inf, nan]")
        rows = numpy.array([[0, -1], [100, 0]], numpy.int8)
        self.assertEqual(to_message(OccupancyGrid, {"cells": rows}).cells, b"\0\xff\x64\0")
        self.assertEqual(to_message(OccupancyGrid, {"cells": rows > 0}).cells, b"\0\0\x64\0")

    def test_name_the_field_that_does_not_fit(self) -> None:
        for value, words in [
                ({"profile": {"radios": 1}}, "profile has no field 'radios'; it has radius"),
                ({"mission": {"via": [(1, 2), (1, 2, 3)]}}, r"mission.via\[1\] is \(1, 2, 3\)"),
                ({"start": (None, 2)}, "start is"),
                ({"start_speed": "fast"}, "start_speed does not fit"),
                ({"profile": {"can_reverse": "false"}}, "can_reverse does not fit"),
                ({"profile": {"radius": 1, "outline": [(0, 0)]}}, "exclude each other"),
                ({"start": Point()}, "start is a Point, not a Pose")]:
            with self.assertRaisesRegex(ValueError, words):
                to_message(PlanRequest, value)


class Sampling(unittest.TestCase):
    def test_follows_a_parabola_at_constant_acceleration(self) -> None:
        length = math.sqrt(5) / 2 + math.asinh(2) / 4
        end = dict(time=length**0.5, distance=length, x=1, y=1, speed=2 * length**0.5)
        curve = {"control_points": [(0, 0), (0.5, 0), (1, 1)]}
        path = sample(to_message(Trajectory, {"segments": [curve], "points": [{}, end]}), 0.1)
        self.assertEqual(len(path), 14)
        x, time = numpy.asarray(path.x)[:-1], numpy.asarray(path.time)[:-1]
        arc = x * numpy.sqrt(1 + 4 * x**2) / 2 + numpy.arcsinh(2 * x) / 4
        for actual, expected in [(path.y, x**2), (path.speed, 2 * time), (path.distance, arc),
                                 (path.distance, time**2), (path.heading, numpy.arctan(2 * x)),
                                 (path.curvature, 2 / (1 + 4 * x**2)**1.5)]:
            numpy.testing.assert_allclose(actual[:-1], expected, atol=1e-7)

    def test_turns_on_the_spot_and_reverses(self) -> None:
        path = sample(to_message(Trajectory, {
            "segments": [{"control_points": [(0, 0), (1, 0)]},
                         {"control_points": [(1, 0), (1, -1)], "reverse": True}],
            "points": [dict(speed=1), dict(time=2, distance=1, x=1),
                       dict(time=4, distance=1, x=1, heading=math.pi / 2),
                       dict(time=6, distance=2, x=1, y=-1, heading=math.pi / 2, speed=-1)]}), 1)
        numpy.testing.assert_allclose(numpy.degrees(path.heading), [0, 0, 0, 45, 90, 90, 90])
        numpy.testing.assert_allclose(path.y, [0, 0, 0, 0, 0, -0.25, -1], atol=1e-9)
