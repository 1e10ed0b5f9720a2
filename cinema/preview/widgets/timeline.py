"""The timeline: shots, keys and slow motion, against film time above and tape time below."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QPolygonF
from PySide6.QtWidgets import QWidget

from cinema.camera.keys import Keys
from cinema.film.overlays.widget import round_up
from cinema.film.reel import Reel
from cinema.film.shots.take import Take
from cinema.preview.editor import Editor
from cinema.preview.widgets import theme

_LEFT, _RIGHT, _RULER, _SHOTS, _TAPE = 54, 18, 24, 46, 22
_SNAP = 6


class TimelineBar(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._backdrop: tuple[object, QPixmap] | None = None
        self._marks: list[float] = []
        self.setFixedHeight(_RULER + _SHOTS + _TAPE + 2)
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def x_at(self, film_time: float) -> float:
        return _LEFT + film_time / (self._editor.playback.duration or 1) * (
            self.width() - _LEFT - _RIGHT
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._editor.playback.play(0)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Among the shots, it snaps to keys and cuts."""
        x, y = event.position().x(), event.position().y()
        film_time = (x - _LEFT) / (self.width() - _LEFT - _RIGHT) * self._editor.playback.duration
        near = [mark for mark in self._marks if abs(self.x_at(mark) - x) <= _SNAP and y > _RULER]
        self._editor.playback.seek(
            min(near, key=lambda mark: abs(mark - film_time), default=film_time)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        reel, ratio = self._editor.reel, self.devicePixelRatioF()
        current = self._editor.shot_number if reel else 0
        state = (reel, current, self.width(), ratio)
        if self._backdrop is None or self._backdrop[0] != state:
            image = QPixmap(self.size() * ratio)
            image.setDevicePixelRatio(ratio)
            image.fill(QColor(theme.PANEL))
            if reel:
                self._draw_film(image, reel, current)
            self._backdrop = state, image
        x = self.x_at(self._editor.now())
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop[1])
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.pen(theme.ALARM, 2 * ratio))
            painter.setBrush(QColor(theme.ALARM))
            painter.drawLine(QPointF(x, 14), QPointF(x, _RULER + _SHOTS + 4))
            painter.drawPolygon(QPolygonF([QPointF(x - 4, 13), QPointF(x + 4, 13), QPointF(x, 19)]))

    def _draw_film(self, image: QPixmap, reel: Reel, current: int) -> None:
        self._marks = []
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = self.font()
            font.setPixelSize(11)
            painter.setFont(font)
            theme.write(painter, QRectF(12, 2, 40, _RULER - 6), "film", theme.FAINT)
            theme.write(painter, QRectF(12, _RULER + _SHOTS, 40, _TAPE), "tape", theme.FAINT)
            step = round_up(reel.timeline.duration * 70 / max(self.width() - _LEFT - _RIGHT, 70))
            for second in np.arange(0, reel.timeline.duration + 1e-9, step).tolist():
                x = self.x_at(second)
                painter.setPen(theme.pen(theme.RULE))
                painter.drawLine(QPointF(x, 6), QPointF(x, _RULER - 2))
                theme.write(painter, QRectF(x + 4, 2, 60, _RULER - 6), f"{second:.6g}", theme.FAINT)
            painter.setClipRect(
                QRectF(_LEFT - 6, 0, self.width() - _LEFT - _RIGHT + 12, self.height())
            )
            for number, take in enumerate(reel.takes):
                self._draw_shot(painter, take, number, number == current, reel.timeline.offset)

    def _draw_shot(
        self, painter: QPainter, take: Take, number: int, is_current: bool, offset: float
    ) -> None:
        timing, begins = take.timing, take.timing.begins - offset
        left, right = self.x_at(begins), self.x_at(begins + timing.duration)
        box = QRectF(left + 1, _RULER, max(right - left - 2, 1), _SHOTS)
        painter.setPen(theme.pen(theme.ACCENT) if is_current else Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#274466" if is_current else theme.RAISED))
        painter.drawRoundedRect(box, 4, 4)
        shares = np.linspace(0, 1, 48)
        speeds = timing.speed_at(timing.begins + shares * timing.duration)
        if np.abs(speeds).min() < 0.995:  # The slower it runs, the higher the band.
            tops = box.bottom() - 1 - 22 * (1 - np.minimum(np.abs(speeds), 1))
            band = [
                QPointF(x, y)
                for x, y in zip(box.left() + 1 + shares * (box.width() - 2), tops, strict=True)
            ]
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.tint("#3fbf9a", 0.3))
            painter.drawPolygon(QPolygonF([box.bottomLeft(), *band, box.bottomRight()]))
        label = f"Shot {number + 1}   {_pace(speeds)}" + (
            f"   {timing.shot.transition}" * (timing.shot.transition != "cut")
        )
        theme.write(painter, box.adjusted(8, 2, -4, -_SHOTS / 2), label, theme.TEXT)
        first, last = (
            timing.clock.values[[0, -1]] if timing.frozen_at is None else [timing.frozen_at] * 2
        )
        below = QRectF(box.left() + 2, box.bottom(), box.width() - 8, _TAPE)
        theme.write(painter, below, f"{first:.2f}", theme.FAINT)
        if box.width() > 90:
            theme.write(painter, below, f"{last:.2f}", theme.FAINT, right=True)
        self._marks.append(begins)
        painter.setPen(theme.pen(theme.WELL))
        painter.setBrush(QColor(theme.WARM))
        for clock in _key_times(take):
            self._marks.append(begins + timing.seconds_at(clock))
            x = min(max(self.x_at(self._marks[-1]), box.left() + 6), box.right() - 6)
            y = box.bottom() - 12
            corners = ((-5, 0), (0, -5), (5, 0), (0, 5))
            painter.drawPolygon(QPolygonF([QPointF(x + dx, y + dy) for dx, dy in corners]))


def _pace(speeds: np.ndarray) -> str:
    if not speeds.any():
        return "hold"
    ends = dict.fromkeys(f"{abs(speed):.2g}\u00d7" for speed in speeds[[0, -1]])
    return " to ".join(ends) + " backward" * bool(speeds[0] < 0)


def _key_times(take: Take) -> list[float]:
    values = [v for viewport in take.viewports for v in viewport.setup.camera.given().values()]
    keyed = [value for value in (*values, take.timing.shot.speed) if isinstance(value, Keys)]
    first, last = take.timing.span
    return sorted({t for keys in keyed for t, _ in keys.keys if first - 1e-3 <= t <= last + 1e-3})
