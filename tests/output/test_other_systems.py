"""What Windows does differently, acted out on any system."""

import errno
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from cinema.cli.shell import expanded
from cinema.errors import InputError, OutputError
from cinema.output import files, targets


@pytest.mark.parametrize(
    ("name", "is_allowed"),
    [
        ("take:1.mp4", False),
        (r"why?\a.mp4", False),
        (r"C:\films\Aux.csv", False),
        (r"C:\é 自\-auxiliary.mp4", True),
        (r"\\server\share\a.mp4", True),
    ],
)
def test_names_that_windows_cannot_store_are_refused(monkeypatch, name, is_allowed):
    monkeypatch.setattr(targets, "sys", SimpleNamespace(platform="win32"))
    try:
        targets.check_name(PureWindowsPath(name))
    except InputError:
        assert not is_allowed
    else:
        assert is_allowed


def test_each_tape_gets_a_file_that_any_system_can_store(cli):
    riders = [f'{{ name = "{n}", commands = ["speed 3"] }}' for n in ("a", "a-3", "A", "aux")]
    Path("m.toml").write_text(f"duration = 0.5\nrider = [{', '.join(riders)}]")
    assert cli("simulate", "m.toml", "-o", "out").status == 0
    names = {file.stem for file in Path("out").iterdir()}
    assert names == {"a", "a-3", "A-3-3", "_aux"}


def test_wildcards_are_filled_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b[1].csv", "a[1].csv"):
        Path(name).touch()
    given = ["*[1].csv", "--id", "*", "title=Why?"]
    assert expanded(given) == ["a[1].csv", "b[1].csv", *given[1:]]


def write_while_held(monkeypatch, target, refusals):
    usual, left = Path.replace, iter(range(refusals))

    def replace(draft, onto):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return usual(draft, onto)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files, "_PAUSES", (0, 0))
    target.write_text("earlier")
    with files.whole_file(target) as draft:
        draft.write_text("new")


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, monkeypatch):
    write_while_held(monkeypatch, tmp_path / "a.mp4", refusals=2)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.mp4": "new"}


def test_a_film_is_kept_if_the_earlier_one_is_open_in_a_player(tmp_path, monkeypatch):
    (tmp_path / "a-2.mp4").write_text("other")
    with pytest.raises(OutputError, match=r"open in another program.*a-3\.mp4"):
        write_while_held(monkeypatch, tmp_path / "a.mp4", refusals=99)
    found = {file.name: file.read_text() for file in tmp_path.iterdir()}
    assert found == {"a.mp4": "earlier", "a-2.mp4": "other", "a-3.mp4": "new"}
