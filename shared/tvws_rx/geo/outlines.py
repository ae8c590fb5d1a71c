"""Keyholes as polygons in longitude and latitude."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.earth import MEAN_RADIUS_KM
from tvws_rx.geo.geodesic import GRS80
from tvws_rx.geo.keyhole import HALF_ANGLE_DEG, Keyhole

# Vertices lie on the true edge, and the straight lines between them stay within about this of it.
TOLERANCE_KM = 0.04
_DECIMALS = 5
# An arc that pokes out of the circle by less than this would fold over when its vertices are rounded.
_LEAST_PROTRUSION_KM = 0.005

# Rows of longitude and latitude.
Ring = NDArray[np.float64]


class _Mesh(NamedTuple):
    """Keyholes with the same mesh have vertices at the same angles, and are computed together."""

    circle_km: float
    arc_steps: int
    side_steps: int


def outlines(keyholes: Sequence[Keyhole]) -> list[list[Ring]]:
    """Each keyhole's closed, counter-clockwise rings: one, or several where the antimeridian cuts it (RFC 7946)."""
    groups: defaultdict[_Mesh, list[int]] = defaultdict(list)
    for position, keyhole in enumerate(keyholes):
        groups[_mesh_of(keyhole)].append(position)
    result: list[list[Ring]] = [[] for _ in keyholes]
    for mesh, positions in groups.items():
        rings = _rings(mesh, [keyholes[position] for position in positions])
        crossing = np.ptp(rings[:, :, 0], axis=1) > 180
        for position, ring, crosses in zip(positions, rings, crossing.tolist(), strict=True):
            result[position] = cut_at_antimeridian(ring) if crosses else [ring]
    return result


def _steps(radius_km: float, span_deg: float) -> int:
    return math.ceil(math.radians(span_deg) / math.sqrt(8 * TOLERANCE_KM / radius_km))


def _mesh_of(keyhole: Keyhole) -> _Mesh:
    side_km = keyhole.arc_km - keyhole.circle_km
    if side_km < _LEAST_PROTRUSION_KM:
        return _Mesh(keyhole.circle_km, 0, 0)
    # A geodesic bows away from a straight line in longitude and latitude, and more so toward the poles.
    bow_km = 1.2 * side_km**2 * math.tan(math.radians(abs(keyhole.centre.latitude) + 1)) / (8 * MEAN_RADIUS_KM)
    side_steps = math.ceil(math.sqrt(bow_km / TOLERANCE_KM))
    return _Mesh(keyhole.circle_km, _steps(keyhole.arc_km, 2 * HALF_ANGLE_DEG), side_steps)


def _vertices(mesh: _Mesh) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each vertex's angle from the axis, and how far out it is: 0 on the circle, 1 on the arc."""
    if not mesh.arc_steps:
        around_deg = np.linspace(360, 0, _steps(mesh.circle_km, 360), endpoint=False)
        return around_deg, np.zeros_like(around_deg)
    half = HALF_ANGLE_DEG
    legs = [
        ((half, 1), (-half, 1), mesh.arc_steps),
        ((-half, 1), (-half, 0), mesh.side_steps),
        ((-half, 0), (half - 360, 0), _steps(mesh.circle_km, 360 - 2 * half)),
        ((half, 0), (half, 1), mesh.side_steps),
    ]
    vertices = np.concatenate([np.linspace(start, end, steps, endpoint=False) for start, end, steps in legs])
    return vertices[:, 0], vertices[:, 1]


def _rings(mesh: _Mesh, keyholes: Sequence[Keyhole]) -> NDArray[np.float64]:
    off_axis_deg, outward = _vertices(mesh)
    columns = np.array([(k.centre.longitude, k.centre.latitude, k.azimuth_deg, k.arc_km) for k in keyholes])
    longitude, latitude, azimuth_deg, arc_km = columns.T[:, :, np.newaxis]
    distance_m = 1000 * (mesh.circle_km + outward * (arc_km - mesh.circle_km))
    starts = (np.repeat(values, len(outward), axis=1) for values in (longitude, latitude))
    longitudes, latitudes, _ = GRS80.fwd(next(starts), next(starts), azimuth_deg + off_axis_deg, distance_m)
    rings = np.stack([longitudes, latitudes], axis=-1).round(_DECIMALS)
    return np.concatenate([rings, rings[:, :1]], axis=1)


def cut_at_antimeridian(ring: Ring) -> list[Ring]:
    import shapely  # Slow to import, and few zones need it.
    from shapely.geometry.polygon import orient

    whole = shapely.Polygon(np.column_stack([ring[:, 0] % 360, ring[:, 1]]))
    rings: list[Ring] = []
    for west_deg, shift_deg in ((0, 0), (180, -360)):
        half = shapely.intersection(whole, shapely.box(west_deg, -90, west_deg + 180, 90), grid_size=10**-_DECIMALS)
        for part in shapely.get_parts(half):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                corners = shapely.get_coordinates(orient(part)) + np.array([shift_deg, 0])
                rings.append(corners.round(_DECIMALS))
    return rings
