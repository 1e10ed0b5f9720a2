import tomllib

import pytest
import tomlkit

from cinema.preview.document import _patch

TEXT = "keys = [\n    [0, 10],  # wide\n    [2, 20],  # closer\n    [4, 30],  # the face\n]\n"


@pytest.mark.parametrize(
    "keys",
    [
        [[0, 10], [2, 25], [4, 30]],
        [[0, 10], [1, 15], [2, 20], [4, 30]],
        [[-1, 5], [0, 10], [2, 20], [4, 30], [5, 40]],
    ],
)
def test_a_list_of_several_lines_keeps_its_comments(keys):
    document = tomlkit.parse(TEXT)
    _patch(document, tomllib.loads(TEXT), {"keys": keys})
    saved = tomlkit.dumps(document)
    assert tomllib.loads(saved) == {"keys": keys}
    for start, comment in (("[0,", "# wide"), ("[2,", "# closer"), ("[4,", "# the face")):
        assert any(start in line and comment in line for line in saved.splitlines())
