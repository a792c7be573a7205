from fairway.v1 import geometry_pb2 as _geometry_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class VehicleModel(_message.Message):
    __slots__ = ["heading_noise", "min_speed", "min_yaw_rate", "position_noise", "side_slip", "speed_gain", "speed_is_known", "speed_response_time", "steering_offset", "turn_gain", "turn_is_known", "turn_ramp_time", "turn_response_time", "understeer"]
    HEADING_NOISE_FIELD_NUMBER: _ClassVar[int]
    MIN_SPEED_FIELD_NUMBER: _ClassVar[int]
    MIN_YAW_RATE_FIELD_NUMBER: _ClassVar[int]
    POSITION_NOISE_FIELD_NUMBER: _ClassVar[int]
    SIDE_SLIP_FIELD_NUMBER: _ClassVar[int]
    SPEED_GAIN_FIELD_NUMBER: _ClassVar[int]
    SPEED_IS_KNOWN_FIELD_NUMBER: _ClassVar[int]
    SPEED_RESPONSE_TIME_FIELD_NUMBER: _ClassVar[int]
    STEERING_OFFSET_FIELD_NUMBER: _ClassVar[int]
    TURN_GAIN_FIELD_NUMBER: _ClassVar[int]
    TURN_IS_KNOWN_FIELD_NUMBER: _ClassVar[int]
    TURN_RAMP_TIME_FIELD_NUMBER: _ClassVar[int]
    TURN_RESPONSE_TIME_FIELD_NUMBER: _ClassVar[int]
    UNDERSTEER_FIELD_NUMBER: _ClassVar[int]
    heading_noise: float
    min_speed: float
    min_yaw_rate: float
    position_noise: float
    side_slip: float
    speed_gain: float
    speed_is_known: bool
    speed_response_time: float
    steering_offset: float
    turn_gain: float
    turn_is_known: bool
    turn_ramp_time: float
    turn_response_time: float
    understeer: float
    def __init__(self, speed_response_time: _Optional[float] = ..., turn_response_time: _Optional[float] = ..., speed_gain: _Optional[float] = ..., turn_gain: _Optional[float] = ..., steering_offset: _Optional[float] = ..., understeer: _Optional[float] = ..., min_speed: _Optional[float] = ..., min_yaw_rate: _Optional[float] = ..., side_slip: _Optional[float] = ..., position_noise: _Optional[float] = ..., heading_noise: _Optional[float] = ..., speed_is_known: bool = ..., turn_is_known: bool = ..., turn_ramp_time: _Optional[float] = ...) -> None: ...

class VehicleProfile(_message.Message):
    __slots__ = ["can_reverse", "command_latency", "max_acceleration", "max_curvature", "max_curvature_rate", "max_deceleration", "max_jerk", "max_lateral_acceleration", "max_reverse_speed", "max_speed", "max_yaw_acceleration", "max_yaw_rate", "min_speed", "min_yaw_rate", "outline", "preferred_clearance", "radius", "safety_margin", "scan_timeout", "sensor_range", "speed_response_time", "turn_response_time", "wheelbase"]
    CAN_REVERSE_FIELD_NUMBER: _ClassVar[int]
    COMMAND_LATENCY_FIELD_NUMBER: _ClassVar[int]
    MAX_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    MAX_CURVATURE_FIELD_NUMBER: _ClassVar[int]
    MAX_CURVATURE_RATE_FIELD_NUMBER: _ClassVar[int]
    MAX_DECELERATION_FIELD_NUMBER: _ClassVar[int]
    MAX_JERK_FIELD_NUMBER: _ClassVar[int]
    MAX_LATERAL_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    MAX_REVERSE_SPEED_FIELD_NUMBER: _ClassVar[int]
    MAX_SPEED_FIELD_NUMBER: _ClassVar[int]
    MAX_YAW_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    MAX_YAW_RATE_FIELD_NUMBER: _ClassVar[int]
    MIN_SPEED_FIELD_NUMBER: _ClassVar[int]
    MIN_YAW_RATE_FIELD_NUMBER: _ClassVar[int]
    OUTLINE_FIELD_NUMBER: _ClassVar[int]
    PREFERRED_CLEARANCE_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    SAFETY_MARGIN_FIELD_NUMBER: _ClassVar[int]
    SCAN_TIMEOUT_FIELD_NUMBER: _ClassVar[int]
    SENSOR_RANGE_FIELD_NUMBER: _ClassVar[int]
    SPEED_RESPONSE_TIME_FIELD_NUMBER: _ClassVar[int]
    TURN_RESPONSE_TIME_FIELD_NUMBER: _ClassVar[int]
    WHEELBASE_FIELD_NUMBER: _ClassVar[int]
    can_reverse: bool
    command_latency: float
    max_acceleration: float
    max_curvature: float
    max_curvature_rate: float
    max_deceleration: float
    max_jerk: float
    max_lateral_acceleration: float
    max_reverse_speed: float
    max_speed: float
    max_yaw_acceleration: float
    max_yaw_rate: float
    min_speed: float
    min_yaw_rate: float
    outline: _geometry_pb2.Polygon
    preferred_clearance: float
    radius: float
    safety_margin: float
    scan_timeout: float
    sensor_range: float
    speed_response_time: float
    turn_response_time: float
    wheelbase: float
    def __init__(self, radius: _Optional[float] = ..., outline: _Optional[_Union[_geometry_pb2.Polygon, _Mapping]] = ..., safety_margin: _Optional[float] = ..., preferred_clearance: _Optional[float] = ..., max_curvature: _Optional[float] = ..., max_curvature_rate: _Optional[float] = ..., max_speed: _Optional[float] = ..., max_acceleration: _Optional[float] = ..., max_deceleration: _Optional[float] = ..., max_lateral_acceleration: _Optional[float] = ..., max_yaw_rate: _Optional[float] = ..., can_reverse: bool = ..., wheelbase: _Optional[float] = ..., command_latency: _Optional[float] = ..., sensor_range: _Optional[float] = ..., max_reverse_speed: _Optional[float] = ..., max_yaw_acceleration: _Optional[float] = ..., max_jerk: _Optional[float] = ..., speed_response_time: _Optional[float] = ..., turn_response_time: _Optional[float] = ..., min_speed: _Optional[float] = ..., min_yaw_rate: _Optional[float] = ..., scan_timeout: _Optional[float] = ...) -> None: ...
