"""Visibility by brute force: every point's ray against every solid, with no tiles and no rods.

A round solid is taken as the hull of many points on its spheres, and a mesh as its triangles.
As in the product, a solid that holds the eye hides nothing.
"""

import numpy as np
import trimesh
from scipy.spatial import ConvexHull

DIRECTIONS = trimesh.creation.icosphere(4).vertices


def hull_planes(spheres):
    surface = spheres[:, None, :3] + spheres[:, None, 3:] * DIRECTIONS
    return ConvexHull(surface.reshape(-1, 3)).equations


def holds(planes, point):
    return bool(np.all(planes[:, :3] @ point + planes[:, 3] < 0))


def hidden_by_convex(planes, eye, points):
    """Whether the way from the eye to each point passes through the intersection of half-spaces."""
    outside = (planes[:, :3] @ eye + planes[:, 3] + 1e-6).astype(np.float32)
    with np.errstate(divide="ignore", invalid="ignore"):
        rate = ((points - eye) @ planes[:, :3].T).astype(np.float32)
        crossing = -outside / rate
    enter = np.where(rate < 0, crossing, 0).max(axis=1, initial=0)
    return enter < np.where(rate > 0, crossing, 1).min(axis=1, initial=1)


def hidden_by_triangles(triangles, eye, points):
    """Moller and Trumbore."""
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    ways, start = (points - eye)[:, None], eye - triangles[:, 0]
    p, q = np.cross(ways, second), np.cross(start, first)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 1 / np.sum(first * p, axis=-1)
        u, v = np.sum(start * p, axis=-1) * scale, np.sum(ways * q, axis=-1) * scale
        t = np.sum(second * q, axis=-1) * scale
        return np.any((u >= 0) & (v >= 0) & (u + v <= 1) & (t > 0) & (t < 1 - 1e-5), axis=1)
