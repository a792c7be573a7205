"""A trajectory and its map, drawn by Matplotlib."""

from __future__ import annotations

import cmath
from typing import Any

from fairway.messages import to_message
from fairway.sampling import sample
from fairway.v1.geometry_pb2 import Polygon
from fairway.v1.map_pb2 import Map, OccupancyGrid
from fairway.v1.trajectory_pb2 import Trajectory

_SOLID, _SLOW, _ONE_WAY = "#566474", "#c9971c", "#2a8f78"
_LEAST_BLOCKED, _UNKNOWN = 65, 255
_SAMPLES = 500


def _add_polygon(axes: Any, polygon: Polygon, **style: Any) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    rings = []
    for index, ring in enumerate((polygon, *polygon.holes)):
        corners = [(p.x, p.y) for p in ring.points]
        pairs = zip(corners, corners[1:] + corners[:1])
        is_anticlockwise = sum(a[0] * b[1] - a[1] * b[0] for a, b in pairs) > 0
        if is_anticlockwise != (index == 0):  # a hole must run against its outer ring
            corners.reverse()
        if corners:
            rings.append(Path(corners + corners[:1], closed=True))
    if rings:
        axes.add_patch(PathPatch(Path.make_compound_path(*rings), **style))


def _add_grid(axes: Any, grid: OccupancyGrid) -> None:
    import numpy
    from matplotlib.transforms import Affine2D

    cells = numpy.frombuffer(grid.cells, numpy.uint8).reshape(grid.height, grid.width)
    shades = numpy.where(cells == _UNKNOWN, 0 if grid.unknown_is_free else 0.2,
                         0.7 * (cells >= _LEAST_BLOCKED))
    place = Affine2D().scale(grid.resolution).rotate(grid.origin.heading).translate(
        grid.origin.x, grid.origin.y)
    limits = axes.dataLim.frozen()
    axes.imshow(shades, cmap="Greys", vmin=0, vmax=1, origin="lower",
                extent=(0, grid.width, 0, grid.height), transform=place + axes.transData)
    axes.dataLim.set(limits)  # imshow() takes the cells for metres
    corners = [(x, y) for x in (0, grid.width) for y in (0, grid.height)]
    axes.update_datalim(place.transform(corners))


def _add_map(axes: Any, site: Map) -> None:
    from matplotlib.patches import Circle

    if site.HasField("grid"):
        _add_grid(axes, site.grid)
    _add_polygon(axes, site.boundary, fill=False, edgecolor=_SOLID)
    for zone in site.zones:
        color = _ONE_WAY if zone.HasField("one_way") else _SLOW
        _add_polygon(axes, zone.area, color=color, alpha=0.2)
        middle = sum(complex(p.x, p.y) for p in zone.area.points) / (len(zone.area.points) or 1)
        is_slow = zone.HasField("speed_limit")
        axes.text(middle.real, middle.imag, f"{zone.speed_limit:.3g} m/s" if is_slow else "\u2192",
                  rotation=zone.one_way * 180 / cmath.pi, color=color, ha="center", va="center")
    for obstacle in site.obstacles:
        _add_polygon(axes, obstacle.polygon, color=_SOLID)
        if obstacle.HasField("circle"):
            center = obstacle.circle.center
            axes.add_patch(Circle((center.x, center.y), obstacle.circle.radius, color=_SOLID))
        if wall := obstacle.polyline.points:
            axes.plot([p.x for p in wall], [p.y for p in wall], color=_SOLID)


def plot(trajectory: Trajectory, map: Any = None, axes: Any = None) -> Any:
    """Draws the path, coloured by speed, over `map`. Returns the Matplotlib axes."""
    try:
        from matplotlib import pyplot
        from matplotlib.collections import LineCollection
    except ImportError as error:
        raise ImportError("fairway.plot() needs Matplotlib: pip install matplotlib") from error

    axes = axes or pyplot.subplots()[1]
    if map is not None:
        _add_map(axes, to_message(Map, map))
    samples = sample(trajectory, trajectory.duration / _SAMPLES or 1)
    places = list(zip(samples.x, samples.y))
    if len(places) > 1:
        path = LineCollection(list(zip(places, places[1:])), linewidth=3, capstyle="round",
                              array=[abs(speed) for speed in samples.speed[1:]])
        axes.figure.colorbar(axes.add_collection(path), ax=axes, label="speed (m/s)")
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    axes.autoscale()
    return axes
