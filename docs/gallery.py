"""Make the manual's pictures, in renders/gallery. `make gallery` runs this."""

import os
from pathlib import Path

import numpy as np
from PIL import Image

import cinema

GALLERY = Path(__file__).parent.parent / "renders" / "gallery"


def slalom():
    film = cinema.read_film("slalom").changed(size="800x450", fps=15, trim=(2.2, 6.8))
    film.render(GALLERY / "slalom.webp")


def styles():
    panes = [{"style": name, "title": name} for name in ("color", "ink", "blueprint", "scope")]
    camera = {"azimuth": 55, "elevation": 6, "distance": 6.4, "focal_length": 11}
    film = cinema.read_film("styles").changed(size="1440x810", camera=camera, shot={"pane": panes})
    film.still(4.3, GALLERY / "styles.png")


def conventions():
    """A bicycle with every angle positive, and the axes that they are measured about."""
    angles = {"roll": 14, "steer": 24, "rider_lean": 12, "yaw": 0, "x": 0, "y": 0, "one": 1}
    tape = cinema.read_tape({"time": [0, 1], **angles}, angles="deg")
    arrows = [
        {
            "channel": channel,
            "text": text,
            "landmark": "rear_contact",
            "scale": scale,
            "color": "#1c2029",
        }
        for channel, text, scale in (
            (["one", "0", "0"], "x, forward", 1.25),
            (["0", "one", "0"], "y, right: yaw turns x toward it", 0.9),
            (["0", "0", "one"], "z, down", 0.42),
        )
    ]
    labels = [
        {"landmark": landmark, "text": text, "color": "#1c2029"}
        for landmark, text in (
            ("head", "rider lean +12\u00b0"),
            ("left_grip", "steer +24\u00b0"),
            ("right_hip", "roll +14\u00b0"),
        )
    ]
    film = cinema.Film(
        rider=cinema.Rider(tape=tape, tracks=False),
        size="1200x760",
        camera={"at": [5.2, 2.3], "height": 2.3, "aim": [0.5, 0.25, 0.8], "focal_length": 14},
        overlay=[{"kind": "arrow", **a} for a in arrows] + [{"kind": "label", **a} for a in labels],
    )
    film.still(0, GALLERY / "conventions.png")


def scenes():
    moments = {"crossing": 9.2, "peloton": 5.0, "descent": 11.0, "lap": 13.0, "junction": 4.9}
    for name, time in moments.items():
        picture = cinema.read_film(name).changed(size="1280x720").still(time)
        Image.fromarray(np.asarray(picture)).save(GALLERY / f"{name}.jpg", quality=88)


def people():
    """A row of those who wait."""
    looks = (
        ("man", "average", "short", "street"),
        ("woman", "slight", "long", "dress"),
        ("girl", "average", "pigtails", "summer"),
        ("man", "heavy", "beard", "hoodie"),
        ("woman", "average", "bob", "coat"),
        ("man", "slight", "curly", "suit"),
        ("boy", "average", "short", "hoodie"),
        ("woman", "heavy", "bun", "street"),
        ("woman", "average", "ponytail", "kit", "cycling"),
        ("man", "average", "short", "leathers", "full"),
    )
    riders = [
        {
            "tape": cinema.simulate({"pedestrian": {"name": f"p{n}", "commands": ["wait 9"]}}),
            "person": dict(zip(("kind", "build", "hair", "clothes", "helmet"), look, strict=False)),
            "at": [0, 0.75 * (4.5 - n)],
            "yaw": 25 if n % 3 else -30,
        }
        for n, look in enumerate(looks)
    ]
    camera = {"at": [20, 0], "height": 2, "aim": [0, 0, 0.9], "focal_length": 26}
    film = cinema.Film(rider=riders, size="1800x520", scenery="plain", camera=camera)
    film.still(2, GALLERY / "people.png")


def vehicles():
    """Every kind, side by side and setting off."""
    places = {
        "robot": (9.6, 4.3), "scooter": (9, 2.6), "bicycle": (8.6, 0.7), "cargo-bike": (7.4, -1.3),
        "motorcycle": (7.6, -3.4), "car": (0.4, 3.4), "van": (-2.6, -0.6), "truck": (-4.4, -5),
        "bus": (-7.5, -9.6),
    }  # fmt: skip
    people = {"scooter": "woman", "cargo-bike": "woman"}
    riders = [
        {
            "tape": cinema.simulate({"vehicle": name, "rider": {"commands": "speed 0.6"}}),
            "at": at,
            "tracks": False,
            "person": people.get(name),
        }
        for name, at in places.items()
    ]
    camera = {"at": [22.5, 9.5], "height": 3.4, "aim": [4.6, 0, 0.9], "focal_length": 14.5}
    picture = cinema.Film(rider=riders, camera=camera, size="1600x720").still(0.5)
    Image.fromarray(np.asarray(picture)).save(GALLERY / "vehicles.jpg", quality=90)


def over_the_bars():
    """Six moments of one fall."""
    camera = {"azimuth": 65, "elevation": 9, "distance": 6, "focal_length": 11}
    rider = cinema.Rider(tape="over-the-bars", tracks=False)
    film = cinema.Film(rider=rider, size="480x360", camera=camera)
    stills = [np.asarray(film.still(time)) for time in (1.4, 1.7, 1.95, 2.2, 2.5, 5)]
    sheet = np.vstack([np.hstack(stills[:3]), np.hstack(stills[3:])])
    Image.fromarray(sheet).save(GALLERY / "over-the-bars.jpg", quality=82)


def preview():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from cinema.film.script.sources import find_source, read_script
    from cinema.preview.editor import Editor
    from cinema.preview.widgets.window import Window

    application = QApplication([])
    window = Window(Editor(read_script(find_source("slalom"))))
    window.editor.playback.seek(7.6)
    window.show()
    QTest.qWait(1500)
    window.grab().save(str(GALLERY / "preview.png"))
    window.close()
    application.quit()


if __name__ == "__main__":
    slalom()
    styles()
    conventions()
    scenes()
    vehicles()
    people()
    over_the_bars()
    preview()
