"""The grid on the ground, made for each frame from as much of it as can be seen."""

import numpy as np

from cinema.arrays import Floats
from cinema.camera.view import View
from cinema.geometry.transforms import origin_of, transform_direction
from cinema.geometry.vectors import smoothstep
from cinema.tape.site import Site
from cinema.world.terrain import Relief, height_above

# Lines fade as they crowd to these spacings, in pixels of a 1080p picture: lines that run away
# from the camera, and lines that lie across its view.
_CROWDED_ALONG, _CROWDED_ACROSS = 30.0, 3.5
_MOST_NODES = 40_000


def grid_segments(
    view: View,
    pen: float,
    spacing: float,
    ground: Floats,
    relief: Relief,
    farthest: float,
    site: Site | None = None,
) -> Floats:
    """(n, 2, 4): the sides of the squares in view, with an opacity at each end."""
    camera, focal = view.world_from_camera, view.focal_pixels / pen
    eye = origin_of(camera)
    altitude = max(abs(height_above(ground, eye)), 0.3 * spacing)
    crowded = np.sqrt(focal * altitude * spacing / _CROWDED_ACROSS)
    depth = min(focal * spacing / _CROWDED_ALONG, crowded)
    is_level = len(relief.samples) == 1
    low, high = _footprint(view, ground, min(depth, farthest), 0.0 if is_level else 3.0)
    first, last = np.floor(low / spacing) - 1, np.ceil(high / spacing) + 1
    if np.prod(last - first) > _MOST_NODES:
        return np.empty((0, 2, 4))
    nodes = np.zeros((int(last[0] - first[0]) + 1, int(last[1] - first[1]) + 1, 4))
    nodes[..., 0] = spacing * np.arange(first[0], last[0] + 1)[:, None]
    nodes[..., 1] = spacing * np.arange(first[1], last[1] + 1)
    flat = nodes.reshape(-1, 4)
    flat[:, 2] = relief.z_at(flat[:, :2])
    flat[:, 3] = smoothstep(depth, 0.3 * depth, view.depths(flat[:, :3]))
    along_x = np.stack([nodes[:-1], nodes[1:]], axis=2).reshape(-1, 2, 4)
    along_y = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=2).reshape(-1, 2, 4)
    segments = np.concatenate([along_x, along_y])
    return _over_curbs(segments, site) if site and site.curbs else segments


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


def _footprint(view: View, ground: Floats, depth: float, margin: float) -> tuple[Floats, Floats]:
    """The least and greatest x and y in view, out to `depth` and down to `margin` underground."""
    eye = origin_of(view.world_from_camera)
    rays = transform_direction(view.world_from_camera, view.rim_rays())
    descent = np.maximum(rays @ ground[:3], 1e-9)
    reach = np.clip((height_above(ground, eye) + margin) / descent, 0, depth)
    points = eye[:2] + reach[:, None] * rays[:, :2]
    if margin:
        points = np.vstack([points, eye[:2]])
    aside = view.eye_separation / 2
    return points.min(axis=0) - aside, points.max(axis=0) + aside
