import json
from pathlib import Path

import pytest

from tests.support import WEAVE

CUBE = "mtllib box.mtl\nusemtl paint\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
CUBE += "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


@pytest.fixture
def batch(cli):
    """Runs a small batch into `out`. The ending gets the report's jobs, by name."""

    def call(*arguments, output="out"):
        ending = cli("batch", "--size", "96x54", "--end", 0.2, *arguments, "-o", output)
        if ending.out:
            report = json.loads(Path(output, "report.json").read_text())
            ending.jobs = {job["name"]: job for job in report["jobs"]}
            ending.statuses = {name: job["status"] for name, job in ending.jobs.items()}
        return ending

    return call


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A script that reaches its files in every way there is. Gives them all, the script first."""
    root = tmp_path / "project"
    monkeypatch.setenv("HOME", str(root / "home"))
    rows = [line for line in WEAVE.read_text().splitlines() if not line.startswith("# bicycle")]
    files = {
        "scripts/film.toml": f"""
            style = "~/look.toml"
            cameras = "lenses"
            camera = "wide"
            rider = [{{ tape = "../data/run.csv" }}, {{ tape = "ride.toml", at = [0, -1] }}]
            prop = [{{ drawing = '{root / "art/sign.toml"}', at = [2, 1] }}]
        """,
        "scripts/lenses": "[cameras.wide]\nazimuth = 60\ndistance = 9\nfocal_length = 12\n",
        "scripts/ride.toml": 'bicycle = "../data/other.txt"\nduration = 1.2\nrider.speed = 4\n',
        "data/run.csv": "\n".join(["# bicycle: bike.txt", *rows[:160], ""]),
        "data/bike.txt": "w = 1.02\nc = 0.08\nlam = 0.314\nrR = 0.3\nrF = 0.35\n",
        "data/other.txt": "w = 1.1\nc = 0.07\nlam = 0.3\nrR = 0.34\nrF = 0.34\n",
        "home/look.toml": 'base = "base.toml"\n',
        "home/base.toml": 'materials.jersey.fill = "#11aa55"\n',
        "art/sign.toml": '[[part]]\ndrawing = "meshes/box.obj"\n',
        "art/meshes/box.obj": CUBE,
        "art/meshes/box.mtl": "newmtl paint\nKd 1 0 1\n",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return [root / name for name in files]
