"""The API's messages from tuples, dicts and arrays."""

from __future__ import annotations

import base64
import numbers
from collections.abc import Mapping
from typing import Any, TypeVar

from google.protobuf.message import Message

M = TypeVar("M", bound=Message)


def to_message(kind: type[M], value: Any) -> M:
    """Makes a new message of `kind`, from any of these, nested in any way:

    - a message of that kind;
    - a dict in the API's JSON form, where None is absent and an enum value may lack its prefix;
    - (x, y) for a point, (x, y, heading) for a pose, (x, y, width, speed_limit) for a waypoint;
    - a list of points for a polygon or a polyline, and of waypoints for a corridor.

    Any sequence or array will do for a list. A ValueError names the field that does not fit.
    """
    message: M = kind()
    fill(message, value, "")
    return message


def fill(message: Any, value: Any, path: str) -> None:
    """As to_message(), into a message that exists. `path` is its name in errors."""
    kind = message.DESCRIPTOR
    if isinstance(value, Message):
        if value.DESCRIPTOR is not kind:
            raise ValueError(f"{path or 'it'} is a {value.DESCRIPTOR.name}, not a {kind.name}")
        message.MergeFrom(value)
        return
    if not isinstance(value, Mapping):
        value = _name_parts(kind, value, path or kind.name)
    for name, part in value.items():
        field = kind.fields_by_name.get(name) or kind.fields_by_camelcase_name.get(name)
        if field is None:
            raise ValueError(f"{path or kind.name} has no field {name!r}; "
                             f"it has {', '.join(kind.fields_by_name)}")
        if part is not None:
            _set(message, field, part, f"{path}.{field.name}" if path else field.name)


def _items(value: Any, path: str) -> list[Any]:
    if isinstance(value, (str, Mapping, Message)) or not hasattr(value, "__iter__"):
        raise ValueError(f"{path} is {value!r}; it must be a list")
    return list(value.tolist() if hasattr(value, "tolist") else value)


def _name_parts(kind: Any, value: Any, path: str) -> Mapping[str, Any]:
    names = [field.name for field in kind.fields]
    if names[0] in ("points", "waypoints"):
        return {names[0]: value}
    if names[0] != "x":
        raise ValueError(f"{path} is {value!r}; it must be a dict or a {kind.name}")
    parts = _items(value, path)
    most = 3 if kind.name == "Pose" else len(names)
    if not 2 <= len(parts) <= most or None in parts[:2]:
        raise ValueError(f"{path} is {value!r}; it must be ({', '.join(names[:most])})")
    return dict(zip(names, parts))


def _is_repeated(field: Any) -> bool:
    if hasattr(field, "is_repeated"):  # later releases of Protobuf have no label
        return bool(field.is_repeated)
    return bool(field.label == field.LABEL_REPEATED)


def _set(message: Any, field: Any, value: Any, path: str) -> None:
    rival = field.containing_oneof and message.WhichOneof(field.containing_oneof.name)
    if rival and rival != field.name:
        raise ValueError(f"{path} and {rival} exclude each other")
    own = getattr(message, field.name)
    if field.message_type is None:
        items = _items(value, path) if _is_repeated(field) else None
        try:
            if items is None:
                setattr(message, field.name, _scalar(field, value))
            elif field.type == field.TYPE_FLOAT:
                own.extend(map(float, items))  # a scan has many
            else:
                own.extend(_scalar(field, item) for item in items)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{path} does not fit: {error}") from None
    elif _is_repeated(field):
        for index, item in enumerate(_items(value, path)):
            fill(own.add(), item, f"{path}[{index}]")
    else:
        own.SetInParent()
        fill(own, value, path)


def _scalar(field: Any, value: Any) -> Any:
    if field.type == field.TYPE_DOUBLE:
        return float(value)
    if field.type == field.TYPE_BYTES:
        return _cells(value)
    if field.type == field.TYPE_ENUM and isinstance(value, str):
        names = [known.name for known in field.enum_type.values]
        prefix = names[0].removesuffix("UNSPECIFIED")
        name = prefix + value.upper().replace("-", "_").removeprefix(prefix)
        if name not in names:
            raise ValueError(f"{value!r} is none of {', '.join(names)}")
        return field.enum_type.values_by_name[name].number
    is_whole = field.type not in (field.TYPE_STRING, field.TYPE_BOOL)
    return int(value) if is_whole and isinstance(value, (str, numbers.Integral)) else value


def _cells(value: Any) -> bytes:
    """Bytes, base64, or numbers as ROS has them, with -1 for unknown; also in rows."""
    if isinstance(value, str):
        return base64.b64decode(value, altchars=b"-_")
    if isinstance(value, (bytes, bytearray)):
        return bytes(value)
    items = _items(value, "it")
    if items and not isinstance(items[0], numbers.Number):
        return b"".join(_cells(row) for row in items)
    if any(isinstance(item, bool) for item in items[:1]):
        return bytes(100 if item else 0 for item in items)  # True would be 1, which is free
    return bytes(255 if item == -1 else item for item in items)
