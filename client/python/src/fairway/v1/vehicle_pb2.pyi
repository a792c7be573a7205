from fairway.v1 import drive_pb2 as _drive_pb2
from fairway.v1 import geometry_pb2 as _geometry_pb2
from fairway.v1 import map_pb2 as _map_pb2
from fairway.v1 import mission_pb2 as _mission_pb2
from fairway.v1 import profile_pb2 as _profile_pb2
from fairway.v1 import scan_pb2 as _scan_pb2
from fairway.v1 import trajectory_pb2 as _trajectory_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DeleteVehicleRequest(_message.Message):
    __slots__ = ["vehicle_id"]
    VEHICLE_ID_FIELD_NUMBER: _ClassVar[int]
    vehicle_id: str
    def __init__(self, vehicle_id: _Optional[str] = ...) -> None: ...

class DeleteVehicleResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetVehicleRequest(_message.Message):
    __slots__ = ["vehicle_id"]
    VEHICLE_ID_FIELD_NUMBER: _ClassVar[int]
    vehicle_id: str
    def __init__(self, vehicle_id: _Optional[str] = ...) -> None: ...

class GetVehicleResponse(_message.Message):
    __slots__ = ["mission", "obstacles", "perception", "status", "trajectory", "vehicle"]
    MISSION_FIELD_NUMBER: _ClassVar[int]
    OBSTACLES_FIELD_NUMBER: _ClassVar[int]
    PERCEPTION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    VEHICLE_FIELD_NUMBER: _ClassVar[int]
    mission: _mission_pb2.Mission
    obstacles: _containers.RepeatedCompositeFieldContainer[_map_pb2.Obstacle]
    perception: _scan_pb2.Perception
    status: VehicleStatus
    trajectory: _trajectory_pb2.Trajectory
    vehicle: Vehicle
    def __init__(self, vehicle: _Optional[_Union[Vehicle, _Mapping]] = ..., status: _Optional[_Union[VehicleStatus, _Mapping]] = ..., mission: _Optional[_Union[_mission_pb2.Mission, _Mapping]] = ..., obstacles: _Optional[_Iterable[_Union[_map_pb2.Obstacle, _Mapping]]] = ..., trajectory: _Optional[_Union[_trajectory_pb2.Trajectory, _Mapping]] = ..., perception: _Optional[_Union[_scan_pb2.Perception, _Mapping]] = ...) -> None: ...

class ListVehiclesRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListVehiclesResponse(_message.Message):
    __slots__ = ["next_page_token", "vehicles"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    VEHICLES_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    vehicles: _containers.RepeatedCompositeFieldContainer[VehicleSummary]
    def __init__(self, vehicles: _Optional[_Iterable[_Union[VehicleSummary, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ObstacleList(_message.Message):
    __slots__ = ["obstacles"]
    OBSTACLES_FIELD_NUMBER: _ClassVar[int]
    obstacles: _containers.RepeatedCompositeFieldContainer[_map_pb2.Obstacle]
    def __init__(self, obstacles: _Optional[_Iterable[_Union[_map_pb2.Obstacle, _Mapping]]] = ...) -> None: ...

class PutVehicleRequest(_message.Message):
    __slots__ = ["vehicle"]
    VEHICLE_FIELD_NUMBER: _ClassVar[int]
    vehicle: Vehicle
    def __init__(self, vehicle: _Optional[_Union[Vehicle, _Mapping]] = ...) -> None: ...

class PutVehicleResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SetMissionRequest(_message.Message):
    __slots__ = ["mission", "request_id", "vehicle_id"]
    MISSION_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    VEHICLE_ID_FIELD_NUMBER: _ClassVar[int]
    mission: _mission_pb2.Mission
    request_id: str
    vehicle_id: str
    def __init__(self, vehicle_id: _Optional[str] = ..., mission: _Optional[_Union[_mission_pb2.Mission, _Mapping]] = ..., request_id: _Optional[str] = ...) -> None: ...

class SetMissionResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Vehicle(_message.Message):
    __slots__ = ["id", "makes_way", "map_id", "profile"]
    ID_FIELD_NUMBER: _ClassVar[int]
    MAKES_WAY_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    id: str
    makes_way: bool
    map_id: str
    profile: _profile_pb2.VehicleProfile
    def __init__(self, id: _Optional[str] = ..., map_id: _Optional[str] = ..., profile: _Optional[_Union[_profile_pb2.VehicleProfile, _Mapping]] = ..., makes_way: bool = ...) -> None: ...

class VehicleStatus(_message.Message):
    __slots__ = ["command", "connected", "cross_track_error", "grant", "message", "mission_id", "model", "obstacle_count", "plan_id", "pose", "replan_reason", "speed", "state", "time", "waiting_for"]
    COMMAND_FIELD_NUMBER: _ClassVar[int]
    CONNECTED_FIELD_NUMBER: _ClassVar[int]
    CROSS_TRACK_ERROR_FIELD_NUMBER: _ClassVar[int]
    GRANT_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    MISSION_ID_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    OBSTACLE_COUNT_FIELD_NUMBER: _ClassVar[int]
    PLAN_ID_FIELD_NUMBER: _ClassVar[int]
    POSE_FIELD_NUMBER: _ClassVar[int]
    REPLAN_REASON_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    WAITING_FOR_FIELD_NUMBER: _ClassVar[int]
    command: _drive_pb2.Command
    connected: bool
    cross_track_error: float
    grant: _geometry_pb2.Polyline
    message: str
    mission_id: int
    model: _profile_pb2.VehicleModel
    obstacle_count: int
    plan_id: int
    pose: _geometry_pb2.Pose
    replan_reason: _drive_pb2.ReplanReason
    speed: float
    state: _drive_pb2.DriveState
    time: float
    waiting_for: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, state: _Optional[_Union[_drive_pb2.DriveState, str]] = ..., message: _Optional[str] = ..., connected: bool = ..., time: _Optional[float] = ..., pose: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., speed: _Optional[float] = ..., command: _Optional[_Union[_drive_pb2.Command, _Mapping]] = ..., cross_track_error: _Optional[float] = ..., mission_id: _Optional[int] = ..., plan_id: _Optional[int] = ..., replan_reason: _Optional[_Union[_drive_pb2.ReplanReason, str]] = ..., obstacle_count: _Optional[int] = ..., model: _Optional[_Union[_profile_pb2.VehicleModel, _Mapping]] = ..., waiting_for: _Optional[_Iterable[str]] = ..., grant: _Optional[_Union[_geometry_pb2.Polyline, _Mapping]] = ...) -> None: ...

class VehicleSummary(_message.Message):
    __slots__ = ["status", "vehicle"]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    VEHICLE_FIELD_NUMBER: _ClassVar[int]
    status: VehicleStatus
    vehicle: Vehicle
    def __init__(self, vehicle: _Optional[_Union[Vehicle, _Mapping]] = ..., status: _Optional[_Union[VehicleStatus, _Mapping]] = ...) -> None: ...

class WatchRequest(_message.Message):
    __slots__ = ["include_obstacles", "include_perception", "interval", "vehicle_ids"]
    INCLUDE_OBSTACLES_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_PERCEPTION_FIELD_NUMBER: _ClassVar[int]
    INTERVAL_FIELD_NUMBER: _ClassVar[int]
    VEHICLE_IDS_FIELD_NUMBER: _ClassVar[int]
    include_obstacles: bool
    include_perception: bool
    interval: float
    vehicle_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, vehicle_ids: _Optional[_Iterable[str]] = ..., interval: _Optional[float] = ..., include_obstacles: bool = ..., include_perception: bool = ...) -> None: ...

class WatchResponse(_message.Message):
    __slots__ = ["deleted", "mission", "obstacles", "perception", "status", "trajectory", "vehicle"]
    DELETED_FIELD_NUMBER: _ClassVar[int]
    MISSION_FIELD_NUMBER: _ClassVar[int]
    OBSTACLES_FIELD_NUMBER: _ClassVar[int]
    PERCEPTION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    VEHICLE_FIELD_NUMBER: _ClassVar[int]
    deleted: bool
    mission: _mission_pb2.Mission
    obstacles: ObstacleList
    perception: _scan_pb2.Perception
    status: VehicleStatus
    trajectory: _trajectory_pb2.Trajectory
    vehicle: Vehicle
    def __init__(self, vehicle: _Optional[_Union[Vehicle, _Mapping]] = ..., status: _Optional[_Union[VehicleStatus, _Mapping]] = ..., mission: _Optional[_Union[_mission_pb2.Mission, _Mapping]] = ..., obstacles: _Optional[_Union[ObstacleList, _Mapping]] = ..., trajectory: _Optional[_Union[_trajectory_pb2.Trajectory, _Mapping]] = ..., deleted: bool = ..., perception: _Optional[_Union[_scan_pb2.Perception, _Mapping]] = ...) -> None: ...
