"""What a call raises. Each keeps the server's own message."""

from __future__ import annotations

import grpc

# The one rule for trying again. A proxy reports a lost server with any of these codes.
_TRANSIENT = {"UNAVAILABLE", "INTERNAL", "UNKNOWN", "CANCELLED", "DEADLINE_EXCEEDED"}


class Error(Exception):
    """A call has failed. `code` is gRPC's name for the status, such as "NOT_FOUND"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class Unavailable(Error):
    """No server answered, or not in time. That says nothing against the request."""


class InvalidArgument(Error, ValueError):
    """The message names the field and its value."""


class NotFound(Error, LookupError):
    """There is no map or vehicle with that id."""


class FailedPrecondition(Error):
    """Something must be done first, such as deleting a map's vehicles."""


class ResourceExhausted(Error):
    """The request is past one of the server's limits, which the message names."""


class Aborted(Error):
    """Another stream has taken the vehicle over."""


class Unauthenticated(Error):
    """The token is missing or not known."""


class PermissionDenied(Error):
    """The token's role does not allow the call."""


_KINDS: dict[str, type[Error]] = {
    "INVALID_ARGUMENT": InvalidArgument, "NOT_FOUND": NotFound, "ABORTED": Aborted,
    "FAILED_PRECONDITION": FailedPrecondition, "RESOURCE_EXHAUSTED": ResourceExhausted,
    "UNAUTHENTICATED": Unauthenticated, "PERMISSION_DENIED": PermissionDenied,
    **dict.fromkeys(_TRANSIENT, Unavailable)}


def from_grpc(error: grpc.RpcError) -> Error:
    code = error.code().name
    return _KINDS.get(code, Error)(code, error.details() or "")
