from fairway.v1 import geometry_pb2 as _geometry_pb2
from fairway.v1 import mission_pb2 as _mission_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CONTINUITY_G1: Continuity
CONTINUITY_G2: Continuity
CONTINUITY_G3: Continuity
CONTINUITY_UNSPECIFIED: Continuity
DESCRIPTOR: _descriptor.FileDescriptor

class BezierSegment(_message.Message):
    __slots__ = ["control_points", "reverse"]
    CONTROL_POINTS_FIELD_NUMBER: _ClassVar[int]
    REVERSE_FIELD_NUMBER: _ClassVar[int]
    control_points: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Point]
    reverse: bool
    def __init__(self, control_points: _Optional[_Iterable[_Union[_geometry_pb2.Point, _Mapping]]] = ..., reverse: bool = ...) -> None: ...

class Certificate(_message.Message):
    __slots__ = ["max_curvature", "max_curvature_rate", "min_clearance"]
    MAX_CURVATURE_FIELD_NUMBER: _ClassVar[int]
    MAX_CURVATURE_RATE_FIELD_NUMBER: _ClassVar[int]
    MIN_CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    max_curvature: float
    max_curvature_rate: float
    min_clearance: float
    def __init__(self, min_clearance: _Optional[float] = ..., max_curvature: _Optional[float] = ..., max_curvature_rate: _Optional[float] = ...) -> None: ...

class Trajectory(_message.Message):
    __slots__ = ["certificate", "continuity", "duration", "length", "method", "points", "segments"]
    CERTIFICATE_FIELD_NUMBER: _ClassVar[int]
    CONTINUITY_FIELD_NUMBER: _ClassVar[int]
    DURATION_FIELD_NUMBER: _ClassVar[int]
    LENGTH_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    SEGMENTS_FIELD_NUMBER: _ClassVar[int]
    certificate: Certificate
    continuity: Continuity
    duration: float
    length: float
    method: _mission_pb2.Method
    points: _containers.RepeatedCompositeFieldContainer[TrajectoryPoint]
    segments: _containers.RepeatedCompositeFieldContainer[BezierSegment]
    def __init__(self, segments: _Optional[_Iterable[_Union[BezierSegment, _Mapping]]] = ..., points: _Optional[_Iterable[_Union[TrajectoryPoint, _Mapping]]] = ..., length: _Optional[float] = ..., duration: _Optional[float] = ..., certificate: _Optional[_Union[Certificate, _Mapping]] = ..., method: _Optional[_Union[_mission_pb2.Method, str]] = ..., continuity: _Optional[_Union[Continuity, str]] = ...) -> None: ...

class TrajectoryPoint(_message.Message):
    __slots__ = ["curvature", "distance", "heading", "speed", "time", "x", "y"]
    CURVATURE_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_FIELD_NUMBER: _ClassVar[int]
    HEADING_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    curvature: float
    distance: float
    heading: float
    speed: float
    time: float
    x: float
    y: float
    def __init__(self, time: _Optional[float] = ..., distance: _Optional[float] = ..., x: _Optional[float] = ..., y: _Optional[float] = ..., heading: _Optional[float] = ..., curvature: _Optional[float] = ..., speed: _Optional[float] = ...) -> None: ...

class Continuity(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
