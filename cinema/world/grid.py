"""The grid on the ground, made for each frame from as much of it as can be seen."""

import numpy as np

from cinema.arrays import Floats
from cinema.camera.view import View
from cinema.geometry.transforms import origin_of, transform_direction
from cinema.geometry.vectors import smoothstep
from cinema.tape.site import Site
from cinema.world.ground.terrain import Terrain

# Lines fade as they crowd to these spacings, in pixels of a 1080p picture: lines that run away
# from the camera, and lines that lie across its view.
_CROWDED_ALONG, _CROWDED_ACROSS = 30.0, 3.5
_MOST_NODES = 40_000
# On hills, a line is laid on the ground at least every this many meters.
_LONGEST_SIDE = 2.5


def grid_segments(
    view: View,
    pen: float,
    spacing: float,
    terrain: Terrain,
    altitude: float,
    farthest: float,
    site: Site | None = None,
) -> Floats:
    """(n, 2, 4): the sides of the squares in view, with an opacity at each end."""
    focal, altitude = view.focal_pixels / pen, max(altitude, 0.3 * spacing)
    crowded = np.sqrt(focal * altitude * spacing / _CROWDED_ACROSS)
    depth = min(focal * spacing / _CROWDED_ALONG, crowded)
    low, high = _footprint(view, terrain, min(depth, farthest))
    first, last = np.floor(low / spacing) - 1, np.ceil(high / spacing) + 1
    if np.prod(last - first) > _MOST_NODES:
        return np.empty((0, 2, 4))
    x, y = (spacing * np.arange(first[axis], last[axis] + 1) for axis in (0, 1))
    pieces = int(np.ceil(spacing / _LONGEST_SIDE)) if terrain.hills else 1
    fine_x, fine_y = (np.linspace(a[0], a[-1], pieces * (len(a) - 1) + 1) for a in (x, y))
    lines = [_nodes(fine_x, y[:, None]), _nodes(x[:, None], fine_y)]
    flat = np.vstack([nodes.reshape(-1, 4) for nodes in lines])
    flat[:, 2] = terrain.z_at(flat[:, :2])
    flat[:, 3] = smoothstep(depth, 0.3 * depth, view.depths(flat[:, :3]))
    is_joined = np.concatenate([np.arange(n[..., 0].size) % n.shape[1] > 0 for n in lines])
    ends = np.flatnonzero(is_joined[1:] & (flat[1:, 3] + flat[:-1, 3] > 0))
    segments = flat[ends[:, None] + np.array([0, 1])]
    return _over_curbs(segments, site) if site and site.curbs else segments


def _nodes(x: Floats, y: Floats) -> Floats:
    """(lines, points, 4), with no height or opacity yet."""
    nodes = np.zeros((*np.broadcast_shapes(x.shape, y.shape), 4))
    nodes[..., 0], nodes[..., 1] = x, y
    return nodes


def _over_curbs(segments: Floats, site: Site) -> Floats:
    """Each is cut where it crosses a curb, and lifted to the level that it lies on."""
    for curb in site.curbs:
        start, end = (curb.beyond(site.own(segments[:, n, :2])) for n in (0, 1))
        crosses = start * end < 0
        before, after = segments[crosses], segments[crosses]
        share = start[crosses] / (start - end)[crosses]
        before[:, 1] = after[:, 0] = after[:, 0] + share[:, None] * (after[:, 1] - after[:, 0])
        segments = np.concatenate([segments[~crosses], before, after])
    segments[..., 2] -= site.level_at(site.own(segments[..., :2].mean(axis=1)))[:, None]
    return segments


def _footprint(view: View, terrain: Terrain, depth: float) -> tuple[Floats, Floats]:
    """The least and greatest x and y of the ground that may be in view, out to `depth`."""
    eye = origin_of(view.world_from_camera)
    rays = transform_direction(view.world_from_camera, view.rim_rays())
    reach = np.clip((terrain.level - eye[2]) / np.maximum(rays[:, 2], 1e-9), 0, depth)
    points = eye[:2] + reach[:, None] * rays[:, :2]
    if terrain.hills:
        points = np.vstack([points, eye[:2]])
    aside = view.eye_separation / 2
    return points.min(axis=0) - aside, points.max(axis=0) + aside
