from fairway.v1 import geometry_pb2 as _geometry_pb2
from fairway.v1 import method_options_pb2 as _method_options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
METHOD_COMPOSITE_BEZIER: Method
METHOD_CORRIDOR_CORNERS: Method
METHOD_CORRIDOR_SEGMENTS: Method
METHOD_G3_ROADMAP: Method
METHOD_UNSPECIFIED: Method
METHOD_VORONOI_BEZIER: Method

class Corridor(_message.Message):
    __slots__ = ["waypoints"]
    WAYPOINTS_FIELD_NUMBER: _ClassVar[int]
    waypoints: _containers.RepeatedCompositeFieldContainer[Waypoint]
    def __init__(self, waypoints: _Optional[_Iterable[_Union[Waypoint, _Mapping]]] = ...) -> None: ...

class Mission(_message.Message):
    __slots__ = ["approach_distance", "corridor", "goal", "goal_tolerance", "heading_tolerance", "may_stop_to_turn", "method", "method_options", "via", "via_tolerance"]
    APPROACH_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    CORRIDOR_FIELD_NUMBER: _ClassVar[int]
    GOAL_FIELD_NUMBER: _ClassVar[int]
    GOAL_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    HEADING_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    MAY_STOP_TO_TURN_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    METHOD_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    VIA_FIELD_NUMBER: _ClassVar[int]
    VIA_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    approach_distance: float
    corridor: Corridor
    goal: _geometry_pb2.Pose
    goal_tolerance: float
    heading_tolerance: float
    may_stop_to_turn: bool
    method: Method
    method_options: _method_options_pb2.MethodOptions
    via: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Point]
    via_tolerance: float
    def __init__(self, goal: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., via: _Optional[_Iterable[_Union[_geometry_pb2.Point, _Mapping]]] = ..., corridor: _Optional[_Union[Corridor, _Mapping]] = ..., method: _Optional[_Union[Method, str]] = ..., goal_tolerance: _Optional[float] = ..., heading_tolerance: _Optional[float] = ..., method_options: _Optional[_Union[_method_options_pb2.MethodOptions, _Mapping]] = ..., via_tolerance: _Optional[float] = ..., approach_distance: _Optional[float] = ..., may_stop_to_turn: bool = ...) -> None: ...

class Waypoint(_message.Message):
    __slots__ = ["speed_limit", "width", "x", "y"]
    SPEED_LIMIT_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    speed_limit: float
    width: float
    x: float
    y: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., width: _Optional[float] = ..., speed_limit: _Optional[float] = ...) -> None: ...

class Method(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
