"""Seeded crowds who cross a square, and their outlines by Shapely."""

import numpy as np
import shapely


def crowd(seed, pedestrians=33, cyclists=14, cars=3):
    """Each sets off outside a square of 24 m, and stops beyond its far side."""
    random, figures, taken = np.random.default_rng(seed), [], []
    sorts = [("car", 4, 6, 3.5)] * cars + [("bicycle", 3.5, 5.5, 1.5)] * cyclists
    for vehicle, slowest, fastest, room in [*sorts, *[(None, 1.1, 1.6, 0.5)] * pedestrians]:
        speed = round(random.uniform(slowest, fastest), 1)
        while True:
            side = 1j ** random.integers(4)
            back = random.uniform(0, 12) * speed if vehicle else random.uniform(0, 4)
            across = random.uniform(-9, 9, 2)
            way = side * np.exp(1j * np.angle(24 + 1j * (across[1] - across[0])))
            start = side * (-12 + 1j * across[0]) - back * way
            if all(abs(start - other) > room + its for other, its in taken):
                break
        taken.append((start, room))
        meters = round(back + 28 + (12 if vehicle else 0))
        commands = [f"speed {speed}", f"speed {speed} after {meters}", "speed 0"]
        figure = {"at": [start.real, start.imag], "yaw": np.angle(way, deg=True)}
        figures.append(figure | {"commands": commands} | ({"vehicle": vehicle} if vehicle else {}))
    return {"rider": figures[: len(sorts)], "pedestrian": figures[len(sorts) :]}


def places(tape):
    return tape["x"] + 1j * tape["y"]


def least_gap(tapes, every=4):
    """Between whole rectangles for vehicles, with the corners cut, and circles for pedestrians."""
    rows, cores, radii, middles = slice(None, None, every), [], [], []
    for tape in tapes:
        place, facing = places(tape)[rows], np.exp(1j * tape["yaw"][rows])
        radius, corners = 0.2, np.zeros(4)
        if bicycle := tape.bicycle:
            rear, front, half = bicycle.rear[0], bicycle.front[0], bicycle.width / 2
            radius = half if bicycle.vehicle.balances else 0.25
            ends = np.array([rear + radius, front - radius])[[0, 0, 1, 1]]
            corners = ends + 1j * (half - radius) * np.array([1, -1, -1, 1])
        cores.append(place[:, None] + facing[:, None] * corners)
        radii.append(radius)
        middles.append(cores[-1].mean(axis=1))
    least = np.inf
    for one in range(len(tapes)):
        for other in range(one):
            near = np.abs(middles[one] - middles[other]) < 6
            pair = (cores[n][near] for n in (one, other))
            hulls = [shapely.convex_hull(shapely.linestrings(c.real, c.imag)) for c in pair]
            gaps = shapely.distance(*hulls) - radii[one] - radii[other]
            least = min(least, gaps.min(initial=np.inf))
    return least
