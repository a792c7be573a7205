from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
SPLINE_OBJECTIVE_CURVATURE_RATE: SplineObjective
SPLINE_OBJECTIVE_LENGTH: SplineObjective
SPLINE_OBJECTIVE_UNSPECIFIED: SplineObjective

class CompositeBezierOptions(_message.Message):
    __slots__ = ["crowding_threshold", "minimize_arc_length", "site_spacing"]
    CROWDING_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    MINIMIZE_ARC_LENGTH_FIELD_NUMBER: _ClassVar[int]
    SITE_SPACING_FIELD_NUMBER: _ClassVar[int]
    crowding_threshold: float
    minimize_arc_length: bool
    site_spacing: float
    def __init__(self, site_spacing: _Optional[float] = ..., crowding_threshold: _Optional[float] = ..., minimize_arc_length: bool = ...) -> None: ...

class CorridorOptions(_message.Message):
    __slots__ = ["curvature_change_weight", "curvature_weight"]
    CURVATURE_CHANGE_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    CURVATURE_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    curvature_change_weight: float
    curvature_weight: float
    def __init__(self, curvature_weight: _Optional[float] = ..., curvature_change_weight: _Optional[float] = ...) -> None: ...

class G3RoadmapOptions(_message.Message):
    __slots__ = ["density_limit", "density_radius", "objective", "samples", "seed"]
    DENSITY_LIMIT_FIELD_NUMBER: _ClassVar[int]
    DENSITY_RADIUS_FIELD_NUMBER: _ClassVar[int]
    OBJECTIVE_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    density_limit: int
    density_radius: float
    objective: SplineObjective
    samples: int
    seed: int
    def __init__(self, objective: _Optional[_Union[SplineObjective, str]] = ..., seed: _Optional[int] = ..., samples: _Optional[int] = ..., density_radius: _Optional[float] = ..., density_limit: _Optional[int] = ...) -> None: ...

class MethodOptions(_message.Message):
    __slots__ = ["composite_bezier", "corridor", "g3_roadmap", "voronoi_bezier"]
    COMPOSITE_BEZIER_FIELD_NUMBER: _ClassVar[int]
    CORRIDOR_FIELD_NUMBER: _ClassVar[int]
    G3_ROADMAP_FIELD_NUMBER: _ClassVar[int]
    VORONOI_BEZIER_FIELD_NUMBER: _ClassVar[int]
    composite_bezier: CompositeBezierOptions
    corridor: CorridorOptions
    g3_roadmap: G3RoadmapOptions
    voronoi_bezier: VoronoiBezierOptions
    def __init__(self, voronoi_bezier: _Optional[_Union[VoronoiBezierOptions, _Mapping]] = ..., composite_bezier: _Optional[_Union[CompositeBezierOptions, _Mapping]] = ..., g3_roadmap: _Optional[_Union[G3RoadmapOptions, _Mapping]] = ..., corridor: _Optional[_Union[CorridorOptions, _Mapping]] = ...) -> None: ...

class VoronoiBezierOptions(_message.Message):
    __slots__ = ["adjust_joints", "control_samples", "site_spacing"]
    ADJUST_JOINTS_FIELD_NUMBER: _ClassVar[int]
    CONTROL_SAMPLES_FIELD_NUMBER: _ClassVar[int]
    SITE_SPACING_FIELD_NUMBER: _ClassVar[int]
    adjust_joints: bool
    control_samples: int
    site_spacing: float
    def __init__(self, control_samples: _Optional[int] = ..., adjust_joints: bool = ..., site_spacing: _Optional[float] = ...) -> None: ...

class SplineObjective(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
