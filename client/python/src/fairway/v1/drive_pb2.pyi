from fairway.v1 import geometry_pb2 as _geometry_pb2
from fairway.v1 import map_pb2 as _map_pb2
from fairway.v1 import scan_pb2 as _scan_pb2
from fairway.v1 import trajectory_pb2 as _trajectory_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
DRIVE_STATE_ARRIVED: DriveState
DRIVE_STATE_BLOCKED: DriveState
DRIVE_STATE_DRIVING: DriveState
DRIVE_STATE_IDLE: DriveState
DRIVE_STATE_PLANNING: DriveState
DRIVE_STATE_UNSPECIFIED: DriveState
REPLAN_REASON_CONFLICT: ReplanReason
REPLAN_REASON_MAP_CHANGED: ReplanReason
REPLAN_REASON_NEW_MISSION: ReplanReason
REPLAN_REASON_OFF_PATH: ReplanReason
REPLAN_REASON_PROFILE_CHANGED: ReplanReason
REPLAN_REASON_UNSPECIFIED: ReplanReason
REPLAN_REASON_WAY_OPENED: ReplanReason

class Command(_message.Message):
    __slots__ = ["curvature", "speed", "steering_angle", "valid_until", "yaw_rate"]
    CURVATURE_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    STEERING_ANGLE_FIELD_NUMBER: _ClassVar[int]
    VALID_UNTIL_FIELD_NUMBER: _ClassVar[int]
    YAW_RATE_FIELD_NUMBER: _ClassVar[int]
    curvature: float
    speed: float
    steering_angle: float
    valid_until: float
    yaw_rate: float
    def __init__(self, speed: _Optional[float] = ..., yaw_rate: _Optional[float] = ..., curvature: _Optional[float] = ..., steering_angle: _Optional[float] = ..., valid_until: _Optional[float] = ...) -> None: ...

class DriveRequest(_message.Message):
    __slots__ = ["detections", "pose", "removed_obstacle_ids", "scans", "sequence", "speed", "time", "vehicle_id", "yaw_rate"]
    DETECTIONS_FIELD_NUMBER: _ClassVar[int]
    POSE_FIELD_NUMBER: _ClassVar[int]
    REMOVED_OBSTACLE_IDS_FIELD_NUMBER: _ClassVar[int]
    SCANS_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    VEHICLE_ID_FIELD_NUMBER: _ClassVar[int]
    YAW_RATE_FIELD_NUMBER: _ClassVar[int]
    detections: _containers.RepeatedCompositeFieldContainer[_map_pb2.Obstacle]
    pose: _geometry_pb2.Pose
    removed_obstacle_ids: _containers.RepeatedScalarFieldContainer[str]
    scans: _containers.RepeatedCompositeFieldContainer[_scan_pb2.Scan]
    sequence: int
    speed: float
    time: float
    vehicle_id: str
    yaw_rate: float
    def __init__(self, vehicle_id: _Optional[str] = ..., sequence: _Optional[int] = ..., time: _Optional[float] = ..., pose: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., speed: _Optional[float] = ..., detections: _Optional[_Iterable[_Union[_map_pb2.Obstacle, _Mapping]]] = ..., removed_obstacle_ids: _Optional[_Iterable[str]] = ..., scans: _Optional[_Iterable[_Union[_scan_pb2.Scan, _Mapping]]] = ..., yaw_rate: _Optional[float] = ...) -> None: ...

class DriveResponse(_message.Message):
    __slots__ = ["command", "cross_track_error", "message", "plan_id", "replan_reason", "sequence", "state", "stored_sequence", "trajectory", "waiting_for"]
    COMMAND_FIELD_NUMBER: _ClassVar[int]
    CROSS_TRACK_ERROR_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    PLAN_ID_FIELD_NUMBER: _ClassVar[int]
    REPLAN_REASON_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    STORED_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    WAITING_FOR_FIELD_NUMBER: _ClassVar[int]
    command: Command
    cross_track_error: float
    message: str
    plan_id: int
    replan_reason: ReplanReason
    sequence: int
    state: DriveState
    stored_sequence: int
    trajectory: _trajectory_pb2.Trajectory
    waiting_for: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, sequence: _Optional[int] = ..., state: _Optional[_Union[DriveState, str]] = ..., message: _Optional[str] = ..., command: _Optional[_Union[Command, _Mapping]] = ..., plan_id: _Optional[int] = ..., trajectory: _Optional[_Union[_trajectory_pb2.Trajectory, _Mapping]] = ..., cross_track_error: _Optional[float] = ..., stored_sequence: _Optional[int] = ..., replan_reason: _Optional[_Union[ReplanReason, str]] = ..., waiting_for: _Optional[_Iterable[str]] = ...) -> None: ...

class DriveState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ReplanReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
