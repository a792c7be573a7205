"""One vehicle's live loop, across lost connections and server restarts."""

from __future__ import annotations

import math
import queue
import threading
from time import monotonic
from typing import Any, cast

import grpc

from fairway import errors
from fairway.backlog import Backlog
from fairway.connection import Endpoint, backoff
from fairway.messages import to_message
from fairway.v1 import drive_pb2
from fairway.v1.drive_pb2 import Command, DriveRequest, DriveResponse
from fairway.v1.planner_service_pb2_grpc import PlannerServiceStub
from fairway.v1.trajectory_pb2 import Trajectory

_LONGEST_BACKOFF = 0.5  # seconds
_FLUSH_POLL = 0.01  # seconds; servers store in batches a few times slower than this
_MOST_STALL_DOUBLINGS = 5


class DriveSession:
    """Call update() in each cycle of the vehicle's controller, and follow the command:

        with client.drive("cart-1") as session:
            while not session.arrived:
                command = session.update(pose=(x, y, heading), speed=speed, scans=[scan])
                motors(command.speed, command.yaw_rate)

    A thread of its own talks to the server. It reconnects, and sends again every detection and
    removal that was not yet stored. Scans are sent once, and only each sensor's latest. update()
    holds up the cycle for as long as its timeout, so the motors need a watchdog of their own.
    """

    def __init__(self, endpoint: Endpoint, vehicle_id: str, stall_timeout: float) -> None:
        #: The latest, also one that came too late for update(). Empty before the first.
        self.response = DriveResponse()
        #: Of the plan that the latest response named; empty if it named none.
        self.trajectory = Trajectory()
        #: Why the last stream was lost. None while one is answering, or before the first is lost.
        self.outage: errors.Error | None = None

        self._endpoint = endpoint
        self._vehicle_id = vehicle_id
        self._stall_timeout = stall_timeout
        self._changed = threading.Condition()  # guards all that follows
        self._backlog = Backlog()
        self._waiting: DriveRequest | None = None  # without its changes, which are in the backlog
        self._answered: DriveRequest | None = None
        self._refusal: errors.Error | None = None
        self._time = 0.0  # of the last update
        self._command = Command()
        self._commanded_at = math.inf  # the time of the pose that it answers
        self._call: Any = None
        self._stalled_at = math.inf
        self._sequence = self._stalls = self._failures = self._streams_answered = 0
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="fairway drive", daemon=True)
        self._thread.start()

    @property
    def state(self) -> str:
        """IDLE, PLANNING, DRIVING, BLOCKED or ARRIVED; UNSPECIFIED before the first answer."""
        known = drive_pb2.DESCRIPTOR.enum_types_by_name["DriveState"].values_by_number
        name = known.get(self.response.state, known[0]).name
        return str(name).removeprefix("DRIVE_STATE_")

    @property
    def arrived(self) -> bool:
        return self.state == "ARRIVED"

    @property
    def waiting_for(self) -> list[str]:
        """Under traffic control: the vehicles that it is giving way to, or that block it."""
        return list(self.response.waiting_for)

    @property
    def unconfirmed(self) -> int:
        """How many detections and removals might not survive a crash of the server."""
        return len(self._backlog)

    @property
    def reconnections(self) -> int:
        return max(self._streams_answered - 1, 0)

    def update(self, *, time: float | None = None, timeout: float = 0.04, **fields: Any) -> Command:
        """Sends a DriveRequest's `fields`, waits at most `timeout`, and says what to do now.

        `time` is when the pose was true, on the vehicle's clock; by default time.monotonic().
        While no server answers, the result is the last command until that expires, and then a
        stop. A refusal raises fairway.Error, perhaps from the next call. The detection that it
        names is dropped, and the session goes on. After Aborted it is over.
        """
        request = to_message(DriveRequest, dict(fields, time=monotonic() if time is None else time))
        with self._changed:
            if self._closed:
                raise ValueError("the session is closed")
            if request.time < self._commanded_at:  # the vehicle's clock has started again
                self._commanded_at = math.inf
            self._time = request.time
            self._backlog.take_from(request)
            if self._waiting is not None and self._waiting.time <= request.time:
                self._keep_scans(self._waiting, request)
            self._waiting = request
            self._changed.notify_all()
            self._await_answer(request, monotonic() + timeout)
            refusal = self._refusal
            if not isinstance(refusal, errors.Aborted):
                self._refusal = None
        if refusal is not None:
            raise refusal
        return self.command_at(time)

    def command_at(self, time: float | None = None) -> Command:
        """The last command if it holds at `time`, and otherwise a stop that keeps the steering."""
        command = Command()
        with self._changed:
            command.CopyFrom(self._command)
            now = monotonic() if time is None else time
            if not self._commanded_at <= now <= command.valid_until:
                command.speed = command.yaw_rate = 0
        return command

    def flush(self, timeout: float = 5) -> bool:
        """Waits at most `timeout` until all detections and removals are stored. True if so."""
        deadline = monotonic() + timeout
        while self.unconfirmed > 0 and (left := deadline - monotonic()) > 0:
            self.update(time=self._time, timeout=left)
            with self._changed:
                self._changed.wait_for(lambda: self.unconfirmed == 0, _FLUSH_POLL)
        return self.unconfirmed == 0

    def close(self) -> None:
        """Drops the stream at once; see flush()."""
        with self._changed:
            self._closed = True
            if self._call is not None:
                self._call.cancel()
            self._changed.notify_all()
        self._thread.join()

    def __enter__(self) -> DriveSession:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @staticmethod
    def _keep_scans(unsent: DriveRequest, request: DriveRequest) -> None:
        sensors = {scan.sensor_id for scan in request.scans}
        for scan in unsent.scans:
            if scan.sensor_id not in sensors:
                scan.time = scan.time if scan.HasField("time") else unsent.time
                request.scans.append(scan)

    def _await_answer(self, request: DriveRequest, deadline: float) -> None:
        while self._answered is not request and self._refusal is None:
            if monotonic() >= self._stalled_at:
                # The time doubles with each stall in a row, so that a slow link gets through.
                self._stalls, self._stalled_at = self._stalls + 1, math.inf
                self._call.cancel()
            if monotonic() >= deadline:
                return
            self._changed.wait(min(deadline, self._stalled_at, monotonic() + 1) - monotonic())

    def _run(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed or self._waiting is not None)
                if self._closed:
                    return
            error = self._stream()
            with self._changed:
                self._call, self._stalled_at = None, math.inf
                if isinstance(error, (errors.InvalidArgument, errors.ResourceExhausted)):
                    self._backlog.drop_refused(self._sequence, error.message)
                self._backlog.mark_unsent()
                self.outage = error
                if not isinstance(error, errors.Unavailable):
                    self._refusal = error
                self._changed.notify_all()
                if isinstance(error, errors.Aborted):
                    return
                # A stream that had been working is replaced without a pause.
                pause = backoff(self._failures, _LONGEST_BACKOFF) if self._failures else 0
                self._failures += 1
                self._changed.wait_for(lambda: self._closed, pause)

    def _stream(self) -> errors.Error:
        """Runs one stream until it ends, and says why."""
        outbox: queue.SimpleQueue[DriveRequest | None] = queue.SimpleQueue()
        with self._endpoint.open() as channel:
            try:
                call = cast(Any, PlannerServiceStub)(channel).Drive(
                    iter(outbox.get, None), metadata=self._endpoint.metadata)
                with self._changed:
                    self._call = call
                is_first = True
                while request := self._next_request():
                    outbox.put(request)
                    self._accept(request, next(call), is_first)
                    is_first = False
            except grpc.RpcError as failure:
                return errors.from_grpc(failure)
            except StopIteration:
                pass
            finally:
                outbox.put(None)
        return errors.Unavailable("UNAVAILABLE", "the stream has ended")

    def _next_request(self) -> DriveRequest | None:
        """The pose goes with the last of the changes, so no command is made without them."""
        with self._changed:
            self._changed.wait_for(lambda: self._closed or self._waiting is not None)
            if self._closed or self._waiting is None:
                return None
            self._sequence += 1
            request = DriveRequest(
                vehicle_id=self._vehicle_id, sequence=self._sequence, time=self._waiting.time)
            self._backlog.fill(request)
            if not self._backlog.has_unsent:
                self._waiting.MergeFrom(request)
                request, self._waiting = self._waiting, None
            self._stalled_at = monotonic() + self._stall_timeout * 2 ** min(
                self._stalls, _MOST_STALL_DOUBLINGS)
            self._changed.notify_all()
            return request

    def _accept(self, request: DriveRequest, response: DriveResponse, is_first: bool) -> None:
        with self._changed:
            self._streams_answered += is_first
            self._stalls = self._failures = 0
            self._stalled_at = math.inf
            self._backlog.confirm(response.stored_sequence)
            self._answered, self.response, self.outage = request, response, None
            if response.HasField("command"):
                self._command, self._commanded_at = response.command, request.time
            if response.HasField("trajectory") or response.plan_id == 0:
                self.trajectory = response.trajectory
            self._changed.notify_all()
