"""A frame of a busy junction beside one of the slalom, and the cost of an hour of that junction.

Its files lie beside the folder CINEMA_CORPUS.
"""

import gzip
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from benchmarks.drawing import slalom
from benchmarks.timing import CINEMA, as_long, on_one_core, row, side_by_side
from cinema.film.reel import BLOCK_FRAMES, Reel
from cinema.film.script.form import Rider, Script
from cinema.picture.raster import draw_frame

BLOCKS, LONGEST = 4, 2.5
# The junction's traffic comes again every so many seconds, which makes 3 million rows in an hour.
REPEATS, PERIOD = 108, 33.2


def filming(reel):
    """Whole blocks, as a film poses them, from all through the reel."""
    last = reel.timeline.frame_count - BLOCK_FRAMES
    firsts = [round(last * (number + 0.5) / BLOCKS) for number in range(BLOCKS)]

    def film():
        for first in firsts:
            for frame in reel.frames(range(first, first + BLOCK_FRAMES)):
                draw_frame(frame)

    return film


def frames(junction):
    reel = Reel(Script(rider=(Rider(tape=str(junction / "junction.sumocfg")),)))
    rivals, per = (filming(reel), filming(slalom())), BLOCKS * BLOCK_FRAMES
    ours, theirs = on_one_core(
        lambda: side_by_side(*rivals, rounds=2, per=per, clock=time.process_time)
    )
    as_long("processor time for a 1080p frame of the junction", ours, "the slalom", theirs, LONGEST)


def write_hour(junction, target):
    text = gzip.decompress((junction / "fcd.xml.gz").read_bytes()).decode()
    steps, moments = (
        re.findall(r'(?s)<timestep time="(.*?)">(.*?)</timestep>', text),
        defaultdict(list),
    )
    for repeat in range(REPEATS):
        for seconds, elements in steps:
            moments[round(float(seconds) + repeat * PERIOD, 2)].append((repeat, elements))
    with target.open("w") as file:
        file.write(text[: text.index("<timestep")])
        for seconds in sorted(moments):
            file.write(f'<timestep time="{seconds:.2f}">')
            file.writelines(old.replace(' id="', f' id="{n}-') for n, old in moments[seconds])
            file.write("</timestep>\n")
        file.write("</fcd-export>\n")


def cost(*arguments, folder):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen([*CINEMA, *arguments], cwd=folder, **quiet)
    _, status, used = os.wait4(child.pid, 0)
    assert status == 0
    seconds = used.ru_utime + used.ru_stime
    row(f"`cinema {' '.join(arguments)}`", f"{seconds:.0f} s, {used.ru_maxrss / 1e3:.0f} MB")


def run():
    junction = Path(os.environ.get("CINEMA_CORPUS", "")).parent / "places" / "braunschweig"
    if not junction.exists():
        row("a frame of the junction", "skipped: there is no `places/braunschweig`")
        return
    frames(junction)
    with tempfile.TemporaryDirectory() as folder:
        for file in junction.iterdir():
            shutil.copyfile(file, Path(folder, file.name))
        write_hour(junction, Path(folder, "hour.xml"))
        cost("info", "hour.xml", folder=folder)
        cost("still", "hour.xml", "--at", "1800", folder=folder)
        cost("new", "hour.xml", folder=folder)
