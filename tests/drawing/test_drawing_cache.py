"""Built-in drawings come from the disk's cache only when building them would give the same."""

import numpy as np
import pytest

from cinema.drawing import cache, files
from cinema.drawing.files import builtin_drawings, read_drawing
from cinema.files import builtin
from cinema.files.stamps import noting_reads
from cinema.geometry.transforms import translation


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "cache"
    folder.mkdir()
    monkeypatch.setattr(cache, "cache_folder", lambda _: folder)
    return folder


@pytest.fixture
def mast(tmp_path, monkeypatch, folder):
    """A built-in drawing with an anchor, and with a part in the file beside it."""
    cache._builtin_names()
    for module in (cache, builtin):
        monkeypatch.setattr(module, "DATA", tmp_path)
    path = tmp_path / "drawings/scenery/mast.toml"
    path.parent.mkdir(parents=True)
    path.write_text('[[line]]\npoints = [[0, 0, 0], "top"]\n[[part]]\ndrawing = "foot.toml"')
    path.with_stem("foot").write_text("[[line]]\npoints = [[0, 0, 0], [3, 0, 0]]")
    return path


def reach(path, height=2.0):
    drawing = read_drawing(path, {"top": translation([0.0, 0.0, height])})
    return np.vstack([shape.points[:, :3] for shape in drawing.shapes]).max(axis=0).tolist()


@pytest.mark.parametrize("name", ["head", "house", "cone"])
def test_a_second_reading_builds_nothing_and_gives_the_same(folder, monkeypatch, name):
    path = builtin_drawings()[name]
    with noting_reads() as built_from:
        built = read_drawing(path)
    monkeypatch.delattr(files, "build_shapes")
    with noting_reads() as loaded_from:
        loaded = read_drawing(path)
    assert (loaded.name, loaded_from) == (built.name, built_from)
    for ours, theirs in zip(loaded.shapes, built.shapes, strict=True):
        for field, value in vars(theirs).items():
            np.testing.assert_array_equal(getattr(ours, field), value, strict=True)


def test_a_changed_part_or_anchor_is_built_anew(mast, monkeypatch):
    monkeypatch.setattr(cache, "_SLOTS", 1)
    assert reach(mast) == [3, 0, 2]
    mast.with_stem("foot").write_text("[[line]]\npoints = [[0, 0, 0], [4, 0, 0]]")
    assert reach(mast) == [4, 0, 2]
    assert reach(mast, height=5.0) == [4, 0, 5]


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: data.replace(b"3.0", b"7.0"), lambda _: b""]
)
def test_a_damaged_entry_is_replaced(mast, folder, damage):
    reach(mast)
    (entry,) = folder.iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert (reach(mast), entry.read_bytes()) == ([3, 0, 2], whole)


def test_a_cache_that_cannot_be_written_is_done_without(mast, folder, monkeypatch):
    folder.rmdir()
    assert reach(mast) == [3, 0, 2]
    monkeypatch.setattr(cache, "cache_folder", lambda _: None)
    assert reach(mast) == [3, 0, 2]
