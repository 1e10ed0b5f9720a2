"""The colors of the sky, the level ground and flat faces, at places in the picture.

Each comes with its exposure. On a solid that is the opacity which a shadow would have there. On
the ground it is negative, and its size is the share that the haze has left.
"""

from cinema.compiled.jit import Array, Record, inline
from cinema.compiled.lanes import Lanes, bits, most, root, spread, where
from cinema.compiled.vec import scaled, vec
from cinema.picture.kernels.color import eased, mix_lanes, saturated
from cinema.picture.kernels.frustum import plane_at
from cinema.picture.kernels.records import GROUND_BIAS, LEAST_DEPTH, SHADOW_LAYER
from cinema.picture.kernels.visibility.photos import PhotoTables, ground_color

# The sky has its full color from this slope above the horizon.
_ZENITH = 0.22
# The ground keeps some of its color all the way out, so that there is a horizon.
_HORIZON_FOG = 0.55
# Hills begin to melt into what is behind them at this share of the distance at which they are gone.
_MELTING = 0.02
# The haze takes this much of the shading of slopes, and a sunny slope pales this much for its tone.
_RELIEF_FOG, _PALING = 0.25, 3.0


@inline
def _cosines(view: Record, u: Lanes) -> Lanes:
    """In a strip of a panorama, the columns' depths over their distances from the axis; else 1."""
    if not view.is_strip:
        return spread(1.0)
    slope = (u - view.center_u) * view.per_focal
    return 1.0 / root(1.0 + slope * slope)


@inline
def _clearness(view: Record, depth: Lanes) -> Lanes:
    clear = 1.0 - eased(depth * view.per_fog)
    return clear * clear


@inline
def backdrop(view: Record, photos: PhotoTables | None, u: Lanes, v: Lanes) -> tuple[Lanes, Lanes]:
    nearness = plane_at(vec(view.level), u, v) * _cosines(view, u)
    slope, clear = nearness * view.altitude, _clearness(view, 1.0 / most(nearness, LEAST_DEPTH))
    is_ground = slope > 0.0
    of_sky = 2.0 * eased(0.5 - slope * (0.5 / _ZENITH)) - 1.0
    share = where(is_ground, 1.0 - _HORIZON_FOG + _HORIZON_FOG * clear, of_sky)
    ground = ground_color(view, photos, vec(view.level), u, v)
    color = mix_lanes(view.haze, where(is_ground, ground, view.sky), share)
    return color, 0.0 - clear


@inline
def _hillside(
    view: Record, photos: PhotoTables | None, face: Record, u: Lanes, v: Lanes
) -> tuple[Lanes, Lanes]:
    depth = GROUND_BIAS / most(plane_at(vec(face.start), u, v), LEAST_DEPTH)
    tone = plane_at(vec(face.light), u, v) * depth
    if view.is_strip:
        depth = depth / _cosines(view, u)
    clear = _clearness(view, depth)
    ground = ground_color(view, photos, scaled(vec(face.start), 1.0 / GROUND_BIAS), u, v)
    color = mix_lanes(view.haze, ground, 1.0 - _HORIZON_FOG + _HORIZON_FOG * clear)
    strength = view.relief * (1.0 - _RELIEF_FOG + _RELIEF_FOG * clear)
    toward = where(tone > 0.0, view.layer_colors[SHADOW_LAYER], view.haze)
    # It levels off, so that no slope is darker than a solid's shade.
    dark = tone / root(1.0 + tone * tone)
    color = mix_lanes(color, toward, saturated(strength * most(dark, -_PALING * dark)))
    gone = depth * view.per_sight - _MELTING
    if bits(gone > 0.0):
        left = 1.0 - saturated(gone * (1.0 / (1.0 - _MELTING)))
        color = mix_lanes(backdrop(view, None, u, v)[0], color, left * left)
    return color, 0.0 - clear


@inline
def face_color(
    view: Record, photos: PhotoTables | None, face: Record, u: Lanes, v: Lanes
) -> tuple[Lanes, Lanes]:
    if face.is_ground:
        return _hillside(view, photos, face, u, v)
    return spread(face.fill), spread(face.exposure)


@inline
def cover_color(
    view: Record, photos: PhotoTables | None, pieces: Array, cover: int, u: Lanes, v: Lanes
) -> tuple[Lanes, Lanes]:
    """Of a tile's cover, or of the backdrop if it has none."""
    if cover < 0:
        return backdrop(view, photos, u, v)
    return face_color(view, photos, pieces[cover], u, v)
