import tempfile
from dataclasses import dataclass

import pytest
from hypothesis import settings

from cinema.cli.main import run
from tests.support import film_of

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile the kernels once, before the workers would each do so."""
    if not hasattr(session.config, "workerinput") and not session.config.option.collectonly:
        with tempfile.TemporaryDirectory() as folder:
            film_of(size="64x36", fps=1, overlay=["clock"], fade_out=1).render(f"{folder}/a.mp4")


@dataclass
class Ending:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Ending(status, *capsys.readouterr())

    return call
