"""The records that the kernels pass along."""

import numpy as np

_VEC = (np.float64, 3)
_COLOR = np.uint32
"""Red, green, blue and alpha from the lowest byte up, premultiplied."""

NEAR = 0.005
"""The near plane, in meters."""
TILE = 8
"""The side, in pixels, of the squares by which solids are looked up."""
MOST_CORNERS = 64
"""Of a polygon on the ground, after clipping."""
LEAST_DEPTH = 1e-9
"""Depths are kept above this, so that each has an inverse."""
START, END = 0, 1
"""The two ends of a stroke, along the last axis of its fields."""


def record_type(**fields: object) -> np.dtype[np.void]:
    """A structured type with these fields, in this order."""
    return np.dtype(list(fields.items()), align=True)


VIEW = record_type(
    width=np.int64,
    height=np.int64,
    focal=np.float64,  # in pixels
    center_u=np.float64,
    center_v=np.float64,
    pen=np.float64,  # pixels for each of a 1080p picture
    nib=np.float64,  # pixels for one unit of line weight
    sun=_VEC,  # toward the sun, which casts the shadows
    light=_VEC,  # toward the light that shades the solids
    down=_VEC,  # square to the ground
    altitude=np.float64,  # of the camera above the ground
    fog=np.float64,  # the depth at which scenery has faded away
    haze=_COLOR,
    is_draft=np.bool_,
    is_strip=np.bool_,  # of a panorama, where things shrink and fade with distance from the z axis
    hides=np.bool_,
    shadows=np.bool_,
)

MATERIAL = record_type(
    fill=_COLOR,
    shade=_COLOR,
    line=_COLOR,
    weight=np.float64,
    opacity=np.float64,
    detail=np.float64,  # lines fade as this length, in meters, shrinks to a few pixels
    layer=np.int64,  # for paint on the ground
    fades=np.bool_,  # into the haze
)

SPHERE = record_type(center=_VEC, radius=np.float64)
# Rods and edges hold the numbers of points. An edge's sides are a corner of each face beside it.
ROD = record_type(start=np.int32, end=np.int32)
EDGE = record_type(start=np.int32, end=np.int32, one_side=np.int32, other_side=np.int32)
ROWS = record_type(start=np.int64, stop=np.int64)
PLANE = record_type(normal=_VEC, offset=np.float64)  # normal . p = offset

# A drawing or a shape is a range of rows in each of a pack's tables.
DRAWING = record_type(shapes=ROWS, bounds=SPHERE)
SHAPE = record_type(
    kind=np.int64,
    material=np.int64,
    points=ROWS,
    rods=ROWS,
    faces=ROWS,
    edges=ROWS,
    girth=np.float64,  # lines are kept thin beside this
)

PLACEMENT = record_type(
    drawing=np.int64,
    palette=np.int64,  # the row at which its own materials start
    transform=(np.float64, (4, 4)),  # world-from-drawing
    opacity=np.float64,
    ground=PLANE,  # takes the shadow; there is none if the normal is zero
)

# A loose line in the world.
SEGMENT = record_type(start=_VEC, start_opacity=np.float64, end=_VEC, end_opacity=np.float64)

LINE = record_type(
    start=_VEC,
    end=_VEC,
    start_opacity=np.float64,
    end_opacity=np.float64,
    weight=np.float64,
    girth=np.float64,
    detail=np.float64,
    color=_COLOR,
    fades=np.bool_,
)

# The angles of a sphere's horizon that a neighboring sphere takes.
ARC = record_type(start=np.float64, sweep=np.float64, neighbor=SPHERE)

BOX = record_type(left=np.float64, right=np.float64, top=np.float64, bottom=np.float64)

# A rod or a flat face: what hides, and what is filled. A "plane" is (a, b, c) in a + b u + c v.
PIECE = record_type(
    start=_VEC,  # a rod's first center; a face's plane of inverse depth
    axis=_VEC,
    radius=np.float64,
    widening=np.float64,
    nearest=np.float64,  # its least depth
    sides=(np.float64, (4, 3)),  # planes that are positive inside it, in pixels
    box=BOX,  # in pixels
    light=(np.float32, 3),  # toward the light that shades it
    fill=_COLOR,
    shade=_COLOR,
    is_rod=np.bool_,
    is_round=np.bool_,  # a rod, or a face between rods
)

# What may be seen in one square of the picture. Pieces and entries are -1 where there is none.
TILE_CONTENT = record_type(
    cover=np.int32,  # the nearest piece that spans it
    first=np.int32,  # the first entry in the list of pieces that may be in front of that
    last=np.int32,
    count=np.int32,
    nearness=np.float64,  # the cover's inverse depth is at least this
    crowded=np.float64,  # the inverse depth at which the list was full, if it was
)
ENTRY = record_type(piece=np.int32, next=np.int32)

# Scratch space for one polygon on the ground.
POLYGON = record_type(
    corners=(np.float64, (MOST_CORNERS, 3)),
    clipped=(np.float64, (MOST_CORNERS, 3)),
    u=(np.float64, MOST_CORNERS),
    v=(np.float64, MOST_CORNERS),
)

# One side of a polygon on the ground, in pixels. Polygons all run the same way round.
BORDER = record_type(u0=np.float64, v0=np.float64, u1=np.float64, v1=np.float64, layer=np.int64)

# The color of the polygons in one layer.
COAT = record_type(layer=np.int64, opacity=np.float64, color=_COLOR)

# A visible stretch of line, in pixels.
STROKE = record_type(
    u=(np.float64, 2),
    v=(np.float64, 2),
    width=(np.float64, 2),
    opacity=(np.float64, 2),
    color=_COLOR,
)

# Where a column of a panorama is sampled in a strip, in 65536ths of a pixel.
STRIP_COLUMN = record_type(u=np.int64, first_v=np.int64, v_step=np.int64)

# The rows that each list needs, which may be more than it has.
COUNTS = record_type(
    lines=np.int64, pieces=np.int64, borders=np.int64, entries=np.int64, strokes=np.int64
)

# The layer of shadows, which is painted after those of the ground's materials.
SHADOW_LAYER = 0
