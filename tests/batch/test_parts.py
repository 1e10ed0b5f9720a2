from fractions import Fraction

from cinema.batch.parts import join_parts, part_file
from tests.support import decoded, ffmpeg


def test_parts_are_joined_in_a_folder_whose_name_is_no_url(tmp_path):
    film, parts = tmp_path / "é's take #1" / "a.mp4", [range(3), range(3, 6)]
    for file in (part_file(film, part) for part in parts):
        file.parent.mkdir(parents=True, exist_ok=True)
        ffmpeg("-f", "lavfi", "-i", "color=size=32x32:rate=30:duration=0.1", f"file:{file}")
    join_parts(film, parts, Fraction(30))
    assert len(decoded(film, 32, 32)) == 6
