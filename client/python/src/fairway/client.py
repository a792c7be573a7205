"""A connection to a Fairway server, and its calls."""

from __future__ import annotations

import itertools
import os
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Union, cast

import grpc

from fairway import errors
from fairway.connection import Endpoint, backoff
from fairway.messages import fill, to_message
from fairway.session import DriveSession
from fairway.v1 import map_pb2, plan_pb2, scan_pb2, vehicle_pb2
from fairway.v1.planner_service_pb2_grpc import PlannerServiceStub

File = Union[str, "os.PathLike[str]", None]

_LONGEST_BACKOFF = 1.0  # seconds
_PAGE_SIZE = 1000


def _read(file: File) -> bytes | None:
    return Path(file).read_bytes() if file else None


def _read_token(file: File) -> str:
    """A token is ASCII, so in any encoding it is the file's bytes but for zeros and a mark."""
    token = (_read(file) or b"").replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").strip()
    if not token:
        raise ValueError(f"the token file {file} is empty")
    return token.decode("latin-1")


class Client:
    """Thread safe. Arguments are as to_message() takes them, and failures raise fairway.Error.

    `server` is HOST:PORT; nothing is sent before the first call. `tls` encrypts, as any of the
    `tls_` arguments does: PEM files of the authorities to trust and of this client's certificate
    and key, and the name in the server's certificate. One attempt at a call may take `timeout`
    seconds, and while no server answers it is tried again for `retry_for`.
    """

    def __init__(self, server: str = "127.0.0.1:50051", *, token: str | None = None,
                 token_file: File = None, tls: bool = False, tls_ca: File = None,
                 tls_cert: File = None, tls_key: File = None, tls_server_name: str | None = None,
                 timeout: float = 60, retry_for: float = 0, keepalive: float = 10) -> None:
        if bool(tls_cert) != bool(tls_key):
            raise ValueError("mutual TLS needs both a certificate and its key")
        if token_file and not token:
            token = _read_token(token_file)
        if token and not all("!" <= character <= "~" for character in token):
            raise ValueError("a token must be one word of printable ASCII")
        credentials = None
        if tls or tls_ca or tls_cert or tls_server_name:
            credentials = grpc.ssl_channel_credentials(
                _read(tls_ca), _read(tls_key), _read(tls_cert))
        self.timeout = timeout
        self.retry_for = retry_for
        self._endpoint = Endpoint(server, credentials, tls_server_name, token, keepalive)
        self._channel: grpc.Channel | None = None

    @classmethod
    def from_environment(cls, **arguments: Any) -> Client:
        """By the fairway command's variables, such as FAIRWAY_SERVER. `arguments` win."""
        for name in ("server", "token", "token_file", "tls_ca", "tls_cert", "tls_key",
                     "tls_server_name"):
            if value := os.environ.get(f"FAIRWAY_{name.upper()}"):
                arguments.setdefault(name, value)
        tls = os.environ.get("FAIRWAY_TLS") or "0"
        if tls.lower() not in ("0", "1", "false", "true", "no", "yes"):
            raise ValueError(f"FAIRWAY_TLS is {tls!r}; it must be 1 or 0")
        arguments.setdefault("tls", tls.lower() in ("1", "true", "yes"))
        return cls(**arguments)

    def close(self) -> None:
        channel, self._channel = self._channel, None
        if channel is not None:
            channel.close()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def plan(self, request: Any = None, *, start: Any = None, goal: Any = None,
             profile: Any = None, map: Any = None, map_id: str | None = None,
             start_speed: float | None = None, time_limit: float | None = None,
             mission: Any = None, **mission_fields: Any) -> plan_pb2.PlanResponse:
        """Plans one route. Having none is no error: look at the response's outcome.

        `mission_fields` are those of a Mission, such as via. All are laid over any `request`.
        """
        whole = to_message(plan_pb2.PlanRequest, {} if request is None else request)
        _replace(whole, dict(start=start, profile=profile, map=map, map_id=map_id, mission=mission,
                             start_speed=start_speed, time_limit=time_limit), "")
        _replace(whole.mission, dict(mission_fields, goal=goal), "mission")
        return cast(plan_pb2.PlanResponse, self._call("Plan", whole, max(whole.time_limit, 0)))

    def put_map(self, map_id: str, map: Any) -> None:
        request = to_message(map_pb2.PutMapRequest, {"map": map})
        request.map.id = map_id
        self._call("PutMap", request)

    def get_map(self, map_id: str) -> map_pb2.GetMapResponse:
        request = map_pb2.GetMapRequest(map_id=map_id)
        return cast(map_pb2.GetMapResponse, self._call("GetMap", request))

    def list_maps(self) -> list[map_pb2.MapSummary]:
        """All pages."""
        return self._list("ListMaps", map_pb2.ListMapsRequest(), "maps")

    def delete_map(self, map_id: str) -> None:
        self._call("DeleteMap", map_pb2.DeleteMapRequest(map_id=map_id))

    def put_vehicle(self, vehicle_id: str, profile: Any = None, map_id: str | None = None,
                    **fields: Any) -> None:
        """Creates a vehicle, or replaces its whole profile and its map."""
        vehicle = dict(fields, id=vehicle_id, profile=profile, map_id=map_id)
        self._call("PutVehicle", to_message(vehicle_pb2.PutVehicleRequest, {"vehicle": vehicle}))

    def get_vehicle(self, vehicle_id: str) -> vehicle_pb2.GetVehicleResponse:
        request = vehicle_pb2.GetVehicleRequest(vehicle_id=vehicle_id)
        return cast(vehicle_pb2.GetVehicleResponse, self._call("GetVehicle", request))

    def list_vehicles(self) -> list[vehicle_pb2.VehicleSummary]:
        """All pages."""
        return self._list("ListVehicles", vehicle_pb2.ListVehiclesRequest(), "vehicles")

    def delete_vehicle(self, vehicle_id: str) -> None:
        self._call("DeleteVehicle", vehicle_pb2.DeleteVehicleRequest(vehicle_id=vehicle_id))

    def set_mission(self, vehicle_id: str, mission: Any = None, **mission_fields: Any) -> None:
        """Starts it once, however often it has to be sent: set_mission(id, goal=(4, 0))."""
        request = to_message(vehicle_pb2.SetMissionRequest,
                             {"mission": {} if mission is None else mission})
        _replace(request.mission, mission_fields, "mission")
        self._set_mission(vehicle_id, request)

    def cancel_mission(self, vehicle_id: str) -> None:
        self._set_mission(vehicle_id, vehicle_pb2.SetMissionRequest())

    def forget_scans(self, vehicle_id: str) -> None:
        self._call("ForgetScans", scan_pb2.ForgetScansRequest(vehicle_id=vehicle_id))

    def watch(self, *vehicle_ids: str, **fields: Any) -> Iterator[vehicle_pb2.WatchResponse]:
        """Yields these vehicles, or all, as they change. `fields` are a WatchRequest's."""
        request = to_message(vehicle_pb2.WatchRequest, dict(fields, vehicle_ids=vehicle_ids))
        failures, give_up = 0, time.monotonic() + self.retry_for
        while True:
            call = self._stub().Watch(request, metadata=self._endpoint.metadata)
            error: errors.Error = errors.Unavailable("UNAVAILABLE", "the server ended the stream")
            was_answered = False
            try:
                for response in call:
                    was_answered = True
                    yield response
            except grpc.RpcError as failure:
                error = errors.from_grpc(failure)
            finally:
                call.cancel()
            if was_answered:
                failures, give_up = 0, time.monotonic() + self.retry_for
            failures += 1
            self._pause_or_raise(error, failures, give_up)

    def drive(self, vehicle_id: str, *, stall_timeout: float = 1) -> DriveSession:
        """The live loop of a vehicle that has been put. Use it in a `with` statement."""
        return DriveSession(self._endpoint, vehicle_id, stall_timeout)

    def _set_mission(self, vehicle_id: str, request: vehicle_pb2.SetMissionRequest) -> None:
        request.vehicle_id = vehicle_id
        request.request_id = uuid.uuid4().hex
        self._call("SetMission", request)

    def _stub(self) -> Any:
        channel = self._channel = self._channel or self._endpoint.open()
        return cast(Any, PlannerServiceStub)(channel)

    def _pause_or_raise(self, error: errors.Error, failures: int, give_up: float) -> None:
        if not isinstance(error, errors.Unavailable):
            raise error from None
        self._channel = None  # other threads' calls keep the old one until they end
        if time.monotonic() >= give_up:
            raise error from None
        time.sleep(backoff(failures, _LONGEST_BACKOFF))

    def _call(self, method: str, request: Any, extra_time: float = 0) -> Any:
        give_up = time.monotonic() + self.retry_for
        for failures in itertools.count(1):
            try:
                return getattr(self._stub(), method)(
                    request, timeout=self.timeout + extra_time, metadata=self._endpoint.metadata)
            except grpc.RpcError as failure:
                self._pause_or_raise(errors.from_grpc(failure), failures, give_up)

    def _list(self, method: str, request: Any, field: str) -> list[Any]:
        items: list[Any] = []
        request.page_size = _PAGE_SIZE
        while True:
            page = self._call(method, request)
            items.extend(getattr(page, field))
            request.page_token = page.next_page_token
            if not request.page_token:
                return items


def _replace(message: Any, fields: dict[str, Any], path: str) -> None:
    given = {name: value for name, value in fields.items() if value is not None}
    for name in given.keys() & message.DESCRIPTOR.fields_by_name.keys():
        message.ClearField(name)
    fill(message, given, path)
