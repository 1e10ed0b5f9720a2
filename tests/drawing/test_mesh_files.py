"""OBJ, MTL and STL files as modeling programs write them."""

import struct

import numpy as np
import pytest

from cinema import InputError
from cinema.drawing.files import read_drawing
from cinema.drawing.stl import read_stl

RED, GRAY = "#ff0000", "#808080"
VERTICES = "v 0 0 0\nv 2 0 0\nv 0 3 0\n"
PAINT = "newmtl paint\nKd 1 0 0\n"
OTHER = "newmtl other\nKd 0 1 0\n"
CORNERS = [[0, 0, 0], [0, 2.5, 0], [1.5, 0, 0]]
FACET = (
    "facet normal 0 0 -1\n outer loop\n  vertex 0 0 0\n  vertex 0 2.5e+00 0\n  vertex 1.5 0 0\n"
    " endloop\nendfacet\n"
)
SOLID = f"solid part\n{FACET}endsolid part\n"


@pytest.fixture
def colors_of(tmp_path):
    def read(heading, libraries, faces="f 1 2 3\n"):
        for name, text in libraries.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        (tmp_path / "model.obj").write_text(f"{heading}\n{VERTICES}{faces}")
        return [shape.material for shape in read_drawing(tmp_path / "model.obj").shapes]

    return read


@pytest.mark.parametrize(
    ("defined", "used"),
    [
        ("Paint_#7", "Paint_#7"),
        ("Paint #7", "Paint #7"),
        ("Paint #7", "Paint_#7"),
        ("#ff0000", "#ff0000"),
        ("paint", "paint # the frame"),
        ("paint # the frame", "paint"),
        ("Wet Paint", '"wet paint"'),
    ],
)
def test_a_material_is_found_by_its_name(colors_of, defined, used):
    library = f"newmtl {defined}\nKd 1 0 0\nnewmtl Paint #8\nKd 0 0 1\n"
    assert colors_of(f"mtllib a.mtl\nusemtl {used}", {"a.mtl": library}) == [RED]


def test_materials_with_like_names_stay_apart(colors_of):
    library = "newmtl a\nKd 1 0 0\nnewmtl A\nKd 0.5\nnewmtl b #1\nKd 0 0 1\n"
    faces = "".join(f"usemtl {name}\nf 1 2 3\n" for name in ("a", "A", "b #2"))
    assert colors_of("mtllib a.mtl", {"a.mtl": library}, faces) == [RED, GRAY, "object"]


@pytest.mark.parametrize(
    ("statement", "libraries"),
    [
        ("a.mtl b.mtl", {"a.mtl": OTHER, "b.mtl": PAINT}),
        ("a.mtl b.mtl", {"a.mtl": PAINT, "b.mtl": "newmtl paint\nKd 0 0 1"}),
        ("a.mtl\nmtllib b.mtl", {"a.mtl": PAINT, "b.mtl": OTHER}),
        ("lost.mtl b.mtl", {"b.mtl": PAINT}),
        ("my  bike #2.mtl", {"my  bike #2.mtl": PAINT}),
        ("my bike.mtl your bike.mtl", {"my bike.mtl": OTHER, "your bike.mtl": PAINT}),
        ('"my bike.mtl"', {"my bike.mtl": PAINT}),
        ("a.mtl # colors", {"a.mtl": PAINT}),
        ("./model.obj.mtl", {"model.obj.mtl": PAINT}),
        (r".\colors\a.mtl", {"colors/a.mtl": PAINT}),
        (r"C:\Users\Ann Lee\a.mtl", {"a.mtl": PAINT}),
        ("BIKE.MTL", {"Bike.mtl": PAINT}),
        ("untitled.mtl", {"model.mtl": PAINT}),
    ],
)
def test_material_files_are_found(colors_of, statement, libraries):
    assert colors_of(f"mtllib {statement}\nusemtl paint", libraries) == [RED]


def test_a_material_file_may_be_named_last_or_be_lost(colors_of):
    assert colors_of("usemtl paint\nmtllib a.mtl", {"a.mtl": PAINT}) == [RED]
    assert colors_of("mtllib lost.mtl\nusemtl paint", {}) == ["object"]


@pytest.mark.parametrize(
    ("line", "color"),
    [
        ("Kd 0.5", GRAY),
        ("Kd 0.5 # mid gray", GRAY),
        ("\tkd 0,5 0,5 0,5", GRAY),
        ("Kd 1 0 0 1", RED),
        ("Kd 1.2 -0.1 0", RED),
        ("Kd 255 128 0", "#ff8000"),
        ("Kd spectral paint.rfl", "object"),
        ("map_Kd paint.png", "object"),
    ],
)
def test_diffuse_colors(colors_of, line, color):
    assert colors_of("mtllib a.mtl\nusemtl m", {"a.mtl": f"newmtl m\n{line}"}) == [color]


@pytest.mark.parametrize("line", ["Kd red", "Kd 1 0", "Kd nan 0 0", "Kd"])
def test_a_bad_color_is_named_with_its_line(colors_of, line):
    with pytest.raises(InputError, match=rf'a\.mtl, line 2: "{line}" is not a color'):
        colors_of("mtllib a.mtl", {"a.mtl": f"newmtl m\n{line}"})


@pytest.mark.parametrize(
    ("heading", "faces"),
    [("# from C:\\models\\", "f 1 2 3"), ("", "f 1 \\ \n2 3"), ("", "f 1 2 3 \\")],
)
def test_a_backslash_continues_a_statement_but_not_a_comment(colors_of, heading, faces):
    assert colors_of(heading, {}, faces) == ["object"]


def binary(title=b"", count=1, facets=1):
    facet = struct.pack("<12fH", 0, 0, -1, *np.ravel(CORNERS), 0)
    return title.ljust(80) + struct.pack("<I", count) + facet * facets


def stl_shape(folder, content):
    (folder / "a.stl").write_bytes(content if isinstance(content, bytes) else content.encode())
    (shape,) = read_stl(folder / "a.stl")
    return shape


NAMES = ("", "normal 2", "vertex_1", "endsolid", "facet normal", "outer loop", "Tr\u00e4ger")
STL_FORMS = {
    **{f"named {name}": SOLID.replace("part", name) for name in NAMES},
    "capitals": SOLID.upper(),
    "one line": SOLID.replace("\n", " "),
    "decimal commas": SOLID.replace(".", ","),
    "Fortran": SOLID.replace("e+00", "D+00"),
    "no normal": SOLID.replace("0 0 -1", "-1.#IND00 -1.#IND00 nan"),
    "UTF-16": SOLID.replace("\n", "\r\n").encode("utf-16"),
    "after an empty solid": f"solid\nendsolid\n{SOLID}",
    "binary that says solid": binary(b"solid part"),
    "binary and a newline": binary(b"solid part") + b"\r\n",
    "binary and padding": binary().ljust(512, b"\0"),
    "binary without a count": binary(count=0),
}


@pytest.mark.parametrize("form", STL_FORMS)
def test_stl_forms_give_the_same_triangle(tmp_path, form):
    shape = stl_shape(tmp_path, STL_FORMS[form])
    assert (shape.points[:, :3].tolist(), len(shape.faces)) == (CORNERS, 1)


def test_all_solids_of_an_stl_are_read(tmp_path):
    assert len(stl_shape(tmp_path, SOLID + SOLID.replace("1.5", "-1.5")).faces) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"solid\n{FACET}", 'stops before "endsolid"'),
        (f"solid\n{FACET}{FACET[:50]}", "line 9: .* a whole facet"),
        (SOLID.replace("1.5", "wide"), "line 2: .* three numbers"),
        (SOLID.replace("  vertex 0 0 0\n", ""), "line 2: .* three vertices"),
        (SOLID.replace("1.5", "nan"), "a vertex is not a number"),
        (binary(b"solid part", count=2), "not a whole STL file"),
        (binary(count=1, facets=3), "not a whole STL file"),
        ("", "not a whole STL file"),
    ],
    ids=range(8),
)
def test_a_damaged_stl_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        stl_shape(tmp_path, content)
