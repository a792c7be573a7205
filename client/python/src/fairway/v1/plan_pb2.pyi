from fairway.v1 import geometry_pb2 as _geometry_pb2
from fairway.v1 import map_pb2 as _map_pb2
from fairway.v1 import mission_pb2 as _mission_pb2
from fairway.v1 import profile_pb2 as _profile_pb2
from fairway.v1 import trajectory_pb2 as _trajectory_pb2
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
OUTCOME_FOUND: Outcome
OUTCOME_GOAL_BLOCKED: Outcome
OUTCOME_NOT_FOUND: Outcome
OUTCOME_START_BLOCKED: Outcome
OUTCOME_UNREACHABLE: Outcome
OUTCOME_UNSPECIFIED: Outcome

class PlanRequest(_message.Message):
    __slots__ = ["map", "map_id", "mission", "profile", "start", "start_speed", "time_limit"]
    MAP_FIELD_NUMBER: _ClassVar[int]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    MISSION_FIELD_NUMBER: _ClassVar[int]
    PROFILE_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    START_SPEED_FIELD_NUMBER: _ClassVar[int]
    TIME_LIMIT_FIELD_NUMBER: _ClassVar[int]
    map: _map_pb2.Map
    map_id: str
    mission: _mission_pb2.Mission
    profile: _profile_pb2.VehicleProfile
    start: _geometry_pb2.Pose
    start_speed: float
    time_limit: float
    def __init__(self, map: _Optional[_Union[_map_pb2.Map, _Mapping]] = ..., map_id: _Optional[str] = ..., profile: _Optional[_Union[_profile_pb2.VehicleProfile, _Mapping]] = ..., start: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., start_speed: _Optional[float] = ..., mission: _Optional[_Union[_mission_pb2.Mission, _Mapping]] = ..., time_limit: _Optional[float] = ...) -> None: ...

class PlanResponse(_message.Message):
    __slots__ = ["message", "outcome", "planning_time", "trajectory"]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    PLANNING_TIME_FIELD_NUMBER: _ClassVar[int]
    TRAJECTORY_FIELD_NUMBER: _ClassVar[int]
    message: str
    outcome: Outcome
    planning_time: float
    trajectory: _trajectory_pb2.Trajectory
    def __init__(self, outcome: _Optional[_Union[Outcome, str]] = ..., message: _Optional[str] = ..., trajectory: _Optional[_Union[_trajectory_pb2.Trajectory, _Mapping]] = ..., planning_time: _Optional[float] = ...) -> None: ...

class Outcome(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
