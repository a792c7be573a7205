"""The gRPC channel behind a client and its sessions."""

from __future__ import annotations

import random
from dataclasses import dataclass, field

import grpc

# In seconds. Short enough that a vehicle misses one command when another replica is ready.
_FIRST_BACKOFF = 0.02


def backoff(failures: int, longest: float) -> float:
    """The pause after so many failures in a row, at random so that a fleet spreads out."""
    return min(_FIRST_BACKOFF * 2.0 ** min(failures - 1, 20), longest) * random.uniform(0.5, 1)


@dataclass(frozen=True)
class Endpoint:
    server: str
    credentials: grpc.ChannelCredentials | None
    server_name: str | None
    token: str | None = field(repr=False)
    keepalive: float

    @property
    def metadata(self) -> list[tuple[str, str]]:
        return [("authorization", f"Bearer {self.token}")] if self.token else []

    def open(self) -> grpc.Channel:
        """With a TCP connection of its own: gRPC's reconnection would stay with a hung replica."""
        options: list[tuple[str, int | str]] = [
            ("grpc.max_receive_message_length", -1),
            ("grpc.use_local_subchannel_pool", 1),
            ("grpc.keepalive_time_ms", int(1000 * self.keepalive)),
            ("grpc.keepalive_timeout_ms", int(1000 * self.keepalive)),
            ("grpc.http2.max_pings_without_data", 0)]  # a Watch sends no data
        if self.credentials is None:
            return grpc.insecure_channel(self.server, options)
        if self.server_name:
            options.append(("grpc.ssl_target_name_override", self.server_name))
        return grpc.secure_channel(self.server, self.credentials, options)
