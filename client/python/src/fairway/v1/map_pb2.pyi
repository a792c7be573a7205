from fairway.v1 import geometry_pb2 as _geometry_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DeleteMapRequest(_message.Message):
    __slots__ = ["map_id"]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    map_id: str
    def __init__(self, map_id: _Optional[str] = ...) -> None: ...

class DeleteMapResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GeodeticOrigin(_message.Message):
    __slots__ = ["latitude", "longitude"]
    LATITUDE_FIELD_NUMBER: _ClassVar[int]
    LONGITUDE_FIELD_NUMBER: _ClassVar[int]
    latitude: float
    longitude: float
    def __init__(self, latitude: _Optional[float] = ..., longitude: _Optional[float] = ...) -> None: ...

class GetMapRequest(_message.Message):
    __slots__ = ["map_id"]
    MAP_ID_FIELD_NUMBER: _ClassVar[int]
    map_id: str
    def __init__(self, map_id: _Optional[str] = ...) -> None: ...

class GetMapResponse(_message.Message):
    __slots__ = ["map", "revision"]
    MAP_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    map: Map
    revision: int
    def __init__(self, map: _Optional[_Union[Map, _Mapping]] = ..., revision: _Optional[int] = ...) -> None: ...

class ListMapsRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMapsResponse(_message.Message):
    __slots__ = ["maps", "next_page_token"]
    MAPS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    maps: _containers.RepeatedCompositeFieldContainer[MapSummary]
    next_page_token: str
    def __init__(self, maps: _Optional[_Iterable[_Union[MapSummary, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class Map(_message.Message):
    __slots__ = ["boundary", "geodetic_origin", "grid", "id", "obstacles", "traffic_control", "zones"]
    BOUNDARY_FIELD_NUMBER: _ClassVar[int]
    GEODETIC_ORIGIN_FIELD_NUMBER: _ClassVar[int]
    GRID_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    OBSTACLES_FIELD_NUMBER: _ClassVar[int]
    TRAFFIC_CONTROL_FIELD_NUMBER: _ClassVar[int]
    ZONES_FIELD_NUMBER: _ClassVar[int]
    boundary: _geometry_pb2.Polygon
    geodetic_origin: GeodeticOrigin
    grid: OccupancyGrid
    id: str
    obstacles: _containers.RepeatedCompositeFieldContainer[Obstacle]
    traffic_control: bool
    zones: _containers.RepeatedCompositeFieldContainer[Zone]
    def __init__(self, id: _Optional[str] = ..., boundary: _Optional[_Union[_geometry_pb2.Polygon, _Mapping]] = ..., obstacles: _Optional[_Iterable[_Union[Obstacle, _Mapping]]] = ..., grid: _Optional[_Union[OccupancyGrid, _Mapping]] = ..., geodetic_origin: _Optional[_Union[GeodeticOrigin, _Mapping]] = ..., zones: _Optional[_Iterable[_Union[Zone, _Mapping]]] = ..., traffic_control: bool = ...) -> None: ...

class MapSummary(_message.Message):
    __slots__ = ["bounded", "geodetic_origin", "grid_height", "grid_width", "id", "obstacle_count", "revision", "traffic_control"]
    BOUNDED_FIELD_NUMBER: _ClassVar[int]
    GEODETIC_ORIGIN_FIELD_NUMBER: _ClassVar[int]
    GRID_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    GRID_WIDTH_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    OBSTACLE_COUNT_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    TRAFFIC_CONTROL_FIELD_NUMBER: _ClassVar[int]
    bounded: bool
    geodetic_origin: GeodeticOrigin
    grid_height: int
    grid_width: int
    id: str
    obstacle_count: int
    revision: int
    traffic_control: bool
    def __init__(self, id: _Optional[str] = ..., revision: _Optional[int] = ..., obstacle_count: _Optional[int] = ..., bounded: bool = ..., grid_width: _Optional[int] = ..., grid_height: _Optional[int] = ..., geodetic_origin: _Optional[_Union[GeodeticOrigin, _Mapping]] = ..., traffic_control: bool = ...) -> None: ...

class Obstacle(_message.Message):
    __slots__ = ["circle", "id", "lifetime", "polygon", "polyline", "velocity"]
    CIRCLE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LIFETIME_FIELD_NUMBER: _ClassVar[int]
    POLYGON_FIELD_NUMBER: _ClassVar[int]
    POLYLINE_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    circle: _geometry_pb2.Circle
    id: str
    lifetime: float
    polygon: _geometry_pb2.Polygon
    polyline: _geometry_pb2.Polyline
    velocity: _geometry_pb2.Point
    def __init__(self, id: _Optional[str] = ..., circle: _Optional[_Union[_geometry_pb2.Circle, _Mapping]] = ..., polygon: _Optional[_Union[_geometry_pb2.Polygon, _Mapping]] = ..., polyline: _Optional[_Union[_geometry_pb2.Polyline, _Mapping]] = ..., velocity: _Optional[_Union[_geometry_pb2.Point, _Mapping]] = ..., lifetime: _Optional[float] = ...) -> None: ...

class OccupancyGrid(_message.Message):
    __slots__ = ["cells", "height", "origin", "resolution", "unknown_is_free", "width"]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_FIELD_NUMBER: _ClassVar[int]
    RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    UNKNOWN_IS_FREE_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    cells: bytes
    height: int
    origin: _geometry_pb2.Pose
    resolution: float
    unknown_is_free: bool
    width: int
    def __init__(self, width: _Optional[int] = ..., height: _Optional[int] = ..., resolution: _Optional[float] = ..., origin: _Optional[_Union[_geometry_pb2.Pose, _Mapping]] = ..., cells: _Optional[bytes] = ..., unknown_is_free: bool = ...) -> None: ...

class PutMapRequest(_message.Message):
    __slots__ = ["map"]
    MAP_FIELD_NUMBER: _ClassVar[int]
    map: Map
    def __init__(self, map: _Optional[_Union[Map, _Mapping]] = ...) -> None: ...

class PutMapResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Zone(_message.Message):
    __slots__ = ["area", "id", "one_way", "speed_limit"]
    AREA_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    ONE_WAY_FIELD_NUMBER: _ClassVar[int]
    SPEED_LIMIT_FIELD_NUMBER: _ClassVar[int]
    area: _geometry_pb2.Polygon
    id: str
    one_way: float
    speed_limit: float
    def __init__(self, id: _Optional[str] = ..., area: _Optional[_Union[_geometry_pb2.Polygon, _Mapping]] = ..., speed_limit: _Optional[float] = ..., one_way: _Optional[float] = ...) -> None: ...
