from fairway.v1 import geometry_pb2 as _geometry_pb2
from fairway.v1 import map_pb2 as _map_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ForgetScansRequest(_message.Message):
    __slots__ = ["vehicle_id"]
    VEHICLE_ID_FIELD_NUMBER: _ClassVar[int]
    vehicle_id: str
    def __init__(self, vehicle_id: _Optional[str] = ...) -> None: ...

class ForgetScansResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Perception(_message.Message):
    __slots__ = ["hits", "moving", "standing"]
    HITS_FIELD_NUMBER: _ClassVar[int]
    MOVING_FIELD_NUMBER: _ClassVar[int]
    STANDING_FIELD_NUMBER: _ClassVar[int]
    hits: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Point]
    moving: _containers.RepeatedCompositeFieldContainer[_map_pb2.Obstacle]
    standing: _containers.RepeatedCompositeFieldContainer[_map_pb2.Obstacle]
    def __init__(self, standing: _Optional[_Iterable[_Union[_map_pb2.Obstacle, _Mapping]]] = ..., moving: _Optional[_Iterable[_Union[_map_pb2.Obstacle, _Mapping]]] = ..., hits: _Optional[_Iterable[_Union[_geometry_pb2.Point, _Mapping]]] = ...) -> None: ...

class Scan(_message.Message):
    __slots__ = ["angle_increment", "angle_min", "mount", "range_max", "range_min", "ranges", "sensor_id", "time"]
    ANGLE_INCREMENT_FIELD_NUMBER: _ClassVar[int]
    ANGLE_MIN_FIELD_NUMBER: _ClassVar[int]
    MOUNT_FIELD_NUMBER: _ClassVar[int]
    RANGES_FIELD_NUMBER: _ClassVar[int]
    RANGE_MAX_FIELD_NUMBER: _ClassVar[int]
    RANGE_MIN_FIELD_NUMBER: _ClassVar[int]
    SENSOR_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    angle_increment: float
    angle_min: float
    mount: _geometry_pb2.Pose
    range_max: float
    range_min: float
    ranges: _containers.RepeatedScalarFieldContainer[float]
    sensor_id: str
    time: float
    def __init__(self, sensor_id: _Optional[str] = ..., mount: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., time: _Optional[float] = ..., angle_min: _Optional[float] = ..., angle_increment: _Optional[float] = ..., range_min: _Optional[float] = ..., range_max: _Optional[float] = ..., ranges: _Optional[_Iterable[float]] = ...) -> None: ...
