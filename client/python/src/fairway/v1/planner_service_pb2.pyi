from fairway.v1 import drive_pb2 as _drive_pb2
from fairway.v1 import map_pb2 as _map_pb2
from fairway.v1 import plan_pb2 as _plan_pb2
from fairway.v1 import scan_pb2 as _scan_pb2
from fairway.v1 import vehicle_pb2 as _vehicle_pb2
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor
