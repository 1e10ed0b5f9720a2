"""Make the manual's pictures, in renders/gallery. `make gallery` runs this."""

from pathlib import Path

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


if __name__ == "__main__":
    slalom()
    styles()
