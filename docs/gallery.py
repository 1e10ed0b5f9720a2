"""Make the manual's pictures, in renders/gallery. `make gallery` runs this."""

import os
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


def preview():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from cinema.film.sources import find_source, read_script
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
    preview()
