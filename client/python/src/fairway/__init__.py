"""The client of Fairway, which plans and steers ground vehicles. docs/python.md is its manual.

    client = fairway.Client("planner:50051")
    answer = client.plan(start=(0, 0), goal=(10, 0), profile={"radius": 0.5})

Units are metres, seconds and radians. The API's messages are in fairway.v1.
"""

from fairway.client import Client
from fairway.errors import (Aborted, Error, FailedPrecondition, InvalidArgument, NotFound,
                            PermissionDenied, ResourceExhausted, Unauthenticated, Unavailable)
from fairway.messages import to_message
from fairway.plotting import plot
from fairway.sampling import Samples, sample
from fairway.session import DriveSession

__all__ = ["Aborted", "Client", "DriveSession", "Error", "FailedPrecondition", "InvalidArgument",
           "NotFound", "PermissionDenied", "ResourceExhausted", "Samples", "Unauthenticated",
           "Unavailable", "plot", "sample", "to_message"]
