import numpy as np
import pytest
import trimesh

from cinema import InputError
from cinema.drawing.files import read_drawing
from cinema.drawing.hull import hull, signed_distance
from cinema.drawing.mesh import face_normals
from cinema.drawing.shapes import Kind


@pytest.fixture
def drawing_in(tmp_path):
    def load(text, name="d.toml", anchors=None):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_drawing(tmp_path / name, anchors)

    return load


def volume(shape):
    return np.sum(face_normals(shape.points, shape.faces) * shape.points[shape.faces[:, 0], :3]) / 6


@pytest.mark.parametrize("seed", range(12))
def test_a_hull_agrees_with_a_dense_point_hull(seed):
    from scipy.spatial import ConvexHull

    random = np.random.default_rng(seed)
    spheres = random.uniform([-1, -1, -1, -0.2], [1, 1, 1, 0.7], (2 + seed, 4))
    spheres[:, 3] = np.maximum(spheres[:, 3], [0.1] + [0] * (seed + 1))
    directions = trimesh.creation.icosphere(4).vertices
    planes = ConvexHull((spheres[:, None, :3] + spheres[:, None, 3:] * directions).reshape(-1, 3))
    probes = random.uniform(-1.2, 1.2, (150, 3))
    expected = (probes @ planes.equations[:, :3].T + planes.equations[:, 3]).max(axis=1)
    near = expected < 0.02
    found, _ = signed_distance(hull(spheres, "object"), probes)
    assert np.allclose(found[near], expected[near], atol=0.01)
    assert np.all(found[~near] > 0.01)


def test_a_box_has_twelve_edges_and_iso_puts_it_above_the_ground(drawing_in):
    (box,) = drawing_in('axes = "iso"\n[[box]]\ncorners = [[0, 0, 0], [1, 2, 3]]').shapes
    assert (box.kind, len(box.edges), volume(box)) == (Kind.MESH, 12, pytest.approx(6))
    assert box.points[:, :3].min(axis=0).tolist() == [0, -2, -3]


def test_a_concave_prism_mirrored_is_still_right_side_out(drawing_in):
    ell = "[[0,1,0], [2,1,0], [2,2,0], [1,2,0], [1,3,0], [0,3,0]]"
    shapes = drawing_in(f"[[face]]\npoints = {ell}\nextrude = [0,0,2]\nmirror = true").shapes
    assert [volume(shape) for shape in shapes] == pytest.approx([6, 6])
    assert [np.sum(shape.edges[:, 2] < 0) for shape in shapes] == [18, 18]


def test_arcs_repeats_and_parts(drawing_in):
    drawing_in("[[arc]]\nradius = 1\nangles = [0, 90]", "arc.toml")
    text = '[[part]]\ndrawing = "arc.toml"\nscale = 2\n'
    text += "repeat = { count = 3, turn = 90, step = [0, 0, 1] }"
    ends = [shape.points[-1, :3] for shape in drawing_in(text).shapes]
    assert np.allclose(ends, [[0, 2, 0], [-2, 0, 1], [0, -2, 2]])


def test_a_seam_lies_where_two_spheres_meet(drawing_in):
    text = "".join(f'[[solid]]\nname = "{n}"\nspheres = [[0,0,{z},5]]\n' for n, z in ("a0", "b8"))
    seam = drawing_in(text + '[[circle]]\nradius = 2\ncenter = [0,0,3]\non = ["a", "b"]').shapes[-1]
    assert np.allclose(seam.points[:, 2], 4, atol=0.01)
    assert np.allclose(np.hypot(*seam.points[:, :2].T), 3, atol=0.06)


@pytest.mark.parametrize("form", ["stl", "stl_ascii", "obj"])
def test_meshes_come_upright_and_closed(drawing_in, form):
    ring = trimesh.creation.annulus(1, 2, 0.5, sections=24).apply_translation([0, 0, 1])
    if form == "obj":
        ring.apply_transform(trimesh.transformations.rotation_matrix(-np.pi / 2, [1, 0, 0]))
    (shape,) = drawing_in(ring.export(file_type=form), f"ring.{form[:3]}").shapes
    assert (shape.kind, volume(shape)) == (Kind.MESH, pytest.approx(ring.volume, rel=1e-5))
    assert np.allclose([shape.points[:, 2].min(), shape.points[:, 2].max()], [-1.25, -0.75])
    assert np.sum(shape.edges[:, 2] < 0) == 4 * 24


def test_obj_lines_concave_faces_and_colors(drawing_in, tmp_path):
    (tmp_path / "m.mtl").write_text("newmtl red\nKd 1 0 0\n")
    corners = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 0.5 0\nv 0 2 0\n"
    face, line = drawing_in(
        f"mtllib m.mtl\n{corners}l 1 -1\nusemtl red\nf 1/1 2 3 \\\n4 5", "d.obj"
    ).shapes
    assert np.linalg.norm(face_normals(face.points, face.faces), axis=1).sum() / 2 == pytest.approx(
        2.5
    )
    assert (face.kind, face.material, len(line.edges)) == (Kind.SHEET, "#ff0000", 1)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ('[[part]]\ndrawing = "d.toml"', "d.toml", "includes itself: d.toml > d.toml"),
        ("[[circle]]\nradius = 1\nrepeat = { count = 1000000000 }", "d.toml", "circle 1: .*limit"),
        ("[[soild]]\nspheres = []", "d.toml", 'Did you mean "solid"'),
        (
            "[[solid]]\nspheres = [[0, 0, 0]]",
            "d.toml",
            r"solid 1, spheres 1: .*\[x, y, z, radius\]",
        ),
        ('[[line]]\npoints = ["hub", [0, 0, 0]]', "d.toml", 'line 1: .*anchor named "hub"'),
        ("[[line]\n", "d.toml", "line 1, column 7: this is not valid TOML"),
        ("v 0 0 0\nf 1 2 3", "d.obj", "line 2: there is no vertex 2"),
        ("v 0 nan 0", "d.obj", "line 1: .*not a vertex"),
        ("hello", "d.obj", "no faces and no lines"),
        (b"\0" * 80 + b"\xff\xff\xff\x7f" + b"\1" * 50, "d.stl", "not a"),
    ],
)
def test_faults_are_named(drawing_in, text, name, message):
    with pytest.raises(InputError, match=message):
        drawing_in(text, name)


@pytest.mark.parametrize(("levels", "copies", "message"), [(30, 1, "12 deep"), (9, 10, "limit is")])
def test_deep_or_explosive_nesting_is_refused(tmp_path, levels, copies, message):
    (tmp_path / "0.toml").write_text("[[line]]\npoints = [[0,0,0], [1,0,0]]")
    for level in range(1, levels + 1):
        (tmp_path / f"{level}.toml").write_text(
            f'[[part]]\ndrawing = "{level - 1}.toml"\n' * copies
        )
    with pytest.raises(InputError, match=message):
        read_drawing(tmp_path / f"{levels}.toml")
