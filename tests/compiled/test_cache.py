"""Kernels are compiled once, wherever the package lies."""

import os
import subprocess
import sys

SCRIPT = """
import numpy as np
from cinema.picture.kernels.pixels import mix_pictures
under = np.zeros((1, 1), np.uint32)
mix_pictures(under, np.full((1, 1), 200, np.uint32), 128)
print(under[0, 0], sum(mix_pictures.stats.cache_hits.values()))
"""


def test_the_cache_goes_to_the_first_folder_that_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    folders = {"NUMBA_CACHE_DIR": tmp_path / "file" / "no", "XDG_CACHE_HOME": tmp_path / "cache"}
    environment = os.environ | {name: str(path) for name, path in folders.items()}
    runs = [subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment) for _ in "12"]
    assert [run.split() for run in runs] == [[b"100", b"0"], [b"100", b"1"]]
    assert list((tmp_path / "cache").rglob("*mix_pictures*.nbc"))
