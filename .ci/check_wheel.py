"""Build the sdist and from it the wheel, check what they hold, and run the wheel from elsewhere.

The dependencies are those of the Python that runs this.
"""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ("drawings", "dynamics", "cameras")
COMMANDS = {
    "batch straight --fast --end 0.2": "renders/batch/straight.mp4",
    "simulate slalom": "renders/slalom.csv",
    "render slalom --fast --end 0.5": "renders/slalom.mp4",
    "still crossing --fast": "renders/crossing.png",
}


def run(*command, **options):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **options)


def require_none(what, names):
    if names:
        sys.exit(f"{what}: {', '.join(sorted(names))}. See tool.hatch in pyproject.toml.")


def check_contents(sdist, wheel):
    with tarfile.open(sdist) as archive:
        packed = {member.name.partition("/")[2] for member in archive if member.isfile()}
    require_none(
        "The sdist holds caches or output",
        [
            name
            for name in packed
            if "/." in name or "__pycache__" in name or name.endswith((".mp4", ".whl", ".orig"))
        ],
    )
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    wanted = {
        ("cinema/" if folder in DATA else "") + path.relative_to(ROOT).as_posix()
        for folder in ("cinema", *DATA)
        for path in (ROOT / folder).rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    require_none("The wheel lacks", wanted - shipped)
    require_none("The wheel should not hold", shipped - wanted)


def check_commands(wheel, folder):
    site = folder / "site"
    run(sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-index", "-t", site, wheel)
    own = {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(folder / "cache")}
    options = {"cwd": folder, "env": os.environ | own}
    is_installed = (
        "import sys, cinema.files.builtin as b; assert b.DATA.parent.samefile(sys.argv[1])"
    )
    run(sys.executable, "-c", is_installed, site, **options)
    cinema = shutil.which("cinema", path=os.pathsep.join(map(str, site.iterdir())))

    def check(command):
        run(cinema, *command.split(), **options)
        return f"cinema {command}: {(folder / COMMANDS[command]).stat().st_size:,} bytes"

    # The first two compile different kernels, side by side.
    commands = list(COMMANDS)
    with ThreadPoolExecutor(2) as pool:
        for pair in (commands[:2], commands[2:]):
            print(*pool.map(check, pair), sep="\n")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
        (sdist,), (wheel,) = folder.glob("*.tar.gz"), folder.glob("*.whl")
        check_contents(sdist, wheel)
        check_commands(wheel, folder)


if __name__ == "__main__":
    main()
