"""The camera's field of view, and its projection."""

from cinema.compiled.compiling import Record, inline, routine
from cinema.compiled.vec import Vec, dot, norm, unit
from cinema.picture.kernels.records import NEAR

SIDES = 5


@inline
def project(view: Record, point: Vec) -> tuple[float, float]:
    scale = view.focal / point[0]
    return view.center_u + scale * point[1], view.center_v + scale * point[2]


@inline
def pixel_ray(view: Record, u: float, v: float) -> Vec:
    return unit((view.focal, u - view.center_u, v - view.center_v))


@inline
def side_normal(view: Record, side: int, margin: float) -> Vec:
    """Inward, for the near plane and for the picture's edges moved out by `margin` pixels."""
    if side == 0:
        return 1.0, 0.0, 0.0
    if side == 1:
        return view.center_u + margin, view.focal, 0.0
    if side == 2:
        return view.width - view.center_u + margin, -view.focal, 0.0
    if side == 3:
        return view.center_v + margin, 0.0, view.focal
    return view.height - view.center_v + margin, 0.0, -view.focal


@inline
def inside_by(view: Record, side: int, margin: float, point: Vec) -> float:
    """Positive inside one side of the field, and in proportion to the distance from it."""
    return dot(side_normal(view, side, margin), point) - (NEAR if side == 0 else 0.0)


@routine
def is_in_view(view: Record, center: Vec, radius: float) -> bool:
    for side in range(SIDES):
        normal = side_normal(view, side, 8.0 * view.pen)
        if dot(normal, center) < -radius * norm(normal):
            return False
    return True


@inline
def pixel_plane(view: Record, normal: Vec) -> Vec:
    """(a, b, c) such that a + b u + c v is `normal` times the ray (1, Y/X, Z/X) of a pixel."""
    b, c = normal[1] / view.focal, normal[2] / view.focal
    return normal[0] - b * view.center_u - c * view.center_v, b, c
