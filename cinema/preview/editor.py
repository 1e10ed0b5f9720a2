"""The preview's state and commands. It knows no widgets, so it can be tested without a window."""

import math
from collections.abc import Hashable
from pathlib import Path

import numpy as np

from cinema.camera.form import Camera
from cinema.errors import InputError
from cinema.files.stamps import noting_reads, stamp_of
from cinema.film.reel import Reel
from cinema.film.script.form import Script
from cinema.film.script.overrides import Overrides
from cinema.film.script.sources import read_script
from cinema.film.shelf import Shelf
from cinema.preview.document import Document
from cinema.preview.edits import Draft, split, with_camera
from cinema.preview.gestures import Handle, Values, tidied, with_value
from cinema.preview.live.choice import ride_of, with_saved_ride
from cinema.preview.live.follower import Follower
from cinema.preview.live.ride import SteeredRide
from cinema.preview.live.show import Happening, Show
from cinema.preview.nudges import Step, nudged_start, with_video_start
from cinema.preview.playback import Playback
from cinema.preview.watcher import Watcher
from cinema.tape.settings import TapeSettings

_MOST_UNDOS = 500
# In frames or seconds, what rounding may leave between a cut and the frame that is on it.
_ROUNDING = 1e-6
# In seconds. Keys that are nearer than this are one key, however slowly the shot runs.
_SAME_KEY = 1e-3
_READING = TapeSettings.model_fields.keys()


class ChangedOnDiskError(Exception):
    """Saving would replace something that the user has not seen here."""


class Editor:
    def __init__(
        self,
        script: Script,
        overrides: Overrides | None = None,
        name: str = "film",
        shelf: Shelf | None = None,
        is_example: bool = False,
        live: Follower | None = None,
    ) -> None:
        self.name, self.live, self.playback = name, live, Playback()
        self.save_path = None if is_example else script.path
        """None until the user has chosen where to save."""
        self.show: Show | None = None
        """A steered ride or a live exercise, whose reels stand in for the script's."""
        self._left_at, self._looped, self._inputs = 0.0, True, list[Path]()
        self.size = (960, 540)
        self.viewport = 0
        """Which of the shot's cameras is edited."""
        self.screen = 0
        """Which of the shot's videos is nudged."""
        self.error = ""
        """Why the picture is an older one."""
        self.has_conflict = False
        """Whether the script has changed on disk while there are edits here."""
        self.reel: Reel | None = None
        """The last good one, in the fast mode."""
        self._overrides, self._shelf, self._watcher = (
            overrides or Overrides(),
            shelf or Shelf(),
            Watcher(),
        )
        self._open(script)
        if not live:
            self._rebuild()

    def _open(self, script: Script) -> None:
        if script.path:
            self._watcher.watch({script.path: stamp_of(script.path)})
        flagged = self._overrides.applied_to(script)
        shots_in_file = len(script.shot) if script.path else 0
        self._document = Document(script)
        self.draft = self._saved = Draft(
            flagged, tuple(n if n < shots_in_file else None for n in range(len(flagged.shot)))
        )
        self._undone: list[Draft] = []
        self._done: list[Draft] = []
        self._gesture: Hashable = None
        self.has_conflict = False

    def build(self, fast: bool) -> Reel:
        """A reel of the draft, at the picture's size."""
        script = self.draft.script
        if self.live:
            if (rows := self.live.rows) is None or rows.tape is None:
                raise InputError(f"{self.live.name}: no rows have come yet.")
            rider = script.rider[0].given() | {"tape": rows.tape} | rows.placing
            script = script.changed(rider=[{key: rider[key] for key in rider.keys() - _READING}])
        with noting_reads() as stamps:
            try:
                return Reel(script, fast, shelf=self._shelf, size=self.size)
            finally:
                self._watcher.watch(stamps)

    def _rebuild(self) -> None:
        self.reel = self.build(fast=True)
        self.error = ""
        self.playback.duration, self.playback.fps = (
            self.reel.timeline.duration,
            float(self.reel.timeline.fps),
        )

    def refresh(self) -> None:
        """Build the picture again, or keep the last good one and note why."""
        try:
            self._rebuild()
        except InputError as error:
            self.error = str(error)

    def resize(self, size: tuple[int, int]) -> None:
        if size != self.size:
            self.size, error = size, self.error
            if self.reel and not self.show:
                self.refresh()
                self.error = error or self.error

    def now(self) -> float:
        if self.show and self.show.reel:
            return self.show.film_time()
        if self.show:
            return self._left_at
        return self.playback.duration if self.live else self.playback.now()

    @property
    def ride(self) -> SteeredRide | None:
        happening = self.show.happening if self.show else None
        return happening if isinstance(happening, SteeredRide) else None

    def steer(self, name: str) -> None:
        """Take one of a maneuver's figures, from the scene's time at the playhead on."""
        assert self.reel is not None
        self._editable()
        take, clock = self.reel.take_at(self.now())
        time = float(take.viewports[0].setup.subjects.scene_times(clock)[0])
        ride = ride_of(self.reel, name, time, self._shelf)
        self._left_at, self._looped, self._inputs = self.now(), self.playback.loops, self.reel.files
        self._begin(ride, time)

    def _begin(self, happening: Happening, time: float = 0.0) -> Show:
        self.show = Show(happening, self.playback, time)
        return self.show

    def toggle_playing(self) -> None:
        """A live show does not start again from its end."""
        if not self.show or self.playback.rate or self.playback.now() < self.playback.last:
            self.playback.toggle()

    def save_ride(self, target: Path) -> None:
        assert self.ride is not None
        self.ride.save(target, self.playback.now(), self._inputs)

    def let_go(self) -> None:
        """Back to the script, which has the ride if that was saved."""
        assert self.show is not None
        ride = self.ride
        self.show.close()
        self.show, self.playback.rate, self.playback.loops = None, 0.0, self._looped
        self._shelf.tidy()
        self.refresh()
        self.playback.seek(self._left_at)
        if ride and ride.saved_as:
            was_edited = self.is_edited
            script = with_saved_ride(self.draft.script, ride, ride.saved_as)
            self._apply(Draft(script, self.draft.origins))
            if not (was_edited or script.path):  # There is no script that could be lost.
                self._saved = self.draft

    def poll(self) -> None:
        """Take in files that have been saved, and rows that have arrived."""
        if self.show:
            self._poll_show(self.show)
            return
        saved, path = self._watcher.saved(), self._document.path
        if path in saved and path.exists() and not self._document.differs_from(path):
            saved.remove(path)
            self.has_conflict = False
            if self.error:
                self.refresh()
        try:
            has_rows = bool(self.live and self._follow(self.live))
        except InputError as error:
            self.error, has_rows = str(error), False
        if saved or has_rows:
            self._shelf.tidy()
        if path in saved and not self.is_edited:
            self.revert()
        elif saved or has_rows:
            self.has_conflict |= path in saved
            self.refresh()

    def _follow(self, live: Follower) -> bool:
        return live.poll(self.draft.script, self._shelf, self._begin)

    def _poll_show(self, show: Show) -> None:
        try:
            if self.live:
                self._follow(self.live)
        except InputError as error:
            show.complain([str(error)])
        show.poll(self.size)
        self.reel, self.error = show.reel or self.reel, show.complaint

    def revert(self) -> None:
        """Take the script as it is on disk, in place of any edits."""
        assert self._document.path is not None
        try:
            self._open(read_script(self._document.path))
            self._rebuild()
        except InputError as error:
            self.error = str(error)

    @property
    def is_edited(self) -> bool:
        return self.draft is not self._saved

    def save(self, target: Path, overwrite: bool = False) -> None:
        """What is saved is what is seen, so flags are written into the script too."""
        if self.live and self.live.path is None:
            raise InputError(
                "a script cannot name standard input as its tape. Follow a file instead."
            )
        if not overwrite and self._document.differs_from(target):
            raise ChangedOnDiskError(target)
        self._document.write(self.draft.script, self.draft.origins, target)
        self.save_path, self._overrides = target, Overrides()
        history = self._done if self._document.path == target else []
        count = len(self.draft.origins)
        self._open(read_script(target))
        # Drafts with the same shots can still be gone back to.
        self._done = [
            Draft(d.script, self.draft.origins) for d in history if len(d.origins) == count
        ]
        self.refresh()

    def _apply(self, draft: Draft, gesture: Hashable = None) -> None:
        """Edits in a row with the same `gesture` are undone as one. A bad edit changes nothing."""
        before, self.draft = self.draft, draft
        try:
            self._rebuild()
        except InputError:
            self.draft = before
            raise
        if gesture is None or gesture != self._gesture:
            self._done = [*self._done[-_MOST_UNDOS:], before]
        self._gesture, self._undone = gesture, []

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def undo(self) -> None:
        self._go(self._done, self._undone)

    def redo(self) -> None:
        self._go(self._undone, self._done)

    def _go(self, source: list[Draft], sink: list[Draft]) -> None:
        if source:
            sink.append(self.draft)
            self.draft, self._gesture = source.pop(), None
            self.refresh()

    @property
    def shot_number(self) -> int:
        assert self.reel is not None
        timeline = self.reel.timeline
        return int(timeline.shot_numbers(np.array([self.now() + timeline.offset]))[0])

    def go_to_cut(self, direction: int) -> None:
        """To the first frame of the next shot that starts that way from the playhead."""
        assert self.reel is not None
        timeline, fps = self.reel.timeline, self.playback.fps
        cuts = [
            math.ceil((timing.begins - timeline.offset) * fps - _ROUNDING) / fps
            for timing in timeline.timings
        ]
        ahead = [
            cut for cut in (*cuts, self.playback.last) if (cut - self.now()) * direction > _ROUNDING
        ]
        self.playback.play(0)
        self.playback.seek(min(ahead, key=lambda cut: cut * direction, default=self.now()))

    def handle(self) -> Handle:
        """The camera that is being edited, at the playhead."""
        assert self.reel is not None
        take, clock = self.reel.take_at(self.now())
        return Handle(take.viewports[min(self.viewport, len(take.viewports) - 1)].setup, clock)

    def choose(self, choices: Camera, gesture: Hashable = None) -> None:
        """Put these choices in place of the camera's own."""
        assert self.reel is not None
        number = self.shot_number
        viewports = self.reel.takes[number].viewports
        if (place := viewports[min(self.viewport, len(viewports) - 1)].number) is None:
            raise InputError("this shot shows only videos. Give it a pane with a camera first.")
        self._apply(with_camera(self._editable(), number, place, choices), gesture)

    def nudge_video(self, count: int, step: Step) -> str:
        """Make the chosen video start later, or earlier. Gives what the user is to be told."""
        draft = self._editable()
        assert self.reel is not None
        if not (screens := self.reel.takes[self.shot_number].screens):
            raise InputError("this shot has no video. Give a pane or an inset a `video` first.")
        screen = screens[min(self.screen, len(screens) - 1)]
        start = nudged_start(screen, count, step)
        self._apply(with_video_start(draft, screen, start))
        return f"{screen.video.path.name} now starts at tape time {start:.3f} s."

    def set_values(self, values: Values, gesture: Hashable = None, add_keys: bool = False) -> None:
        """A value that has keys gets one at the playhead."""
        handle = self.handle()
        choices = {
            name: with_value(
                getattr(handle.camera, name),
                tidied(name, value),
                handle.clock,
                self._near(),
                add_keys,
            )
            for name, value in values.items()
        }
        if choices:
            self.choose(Camera(**choices), gesture)

    def set_key(self) -> None:
        handle = self.handle()
        self.set_values({name: handle.values[name] for name in handle.moving}, add_keys=True)

    def set_speed(self, speed: float, gesture: Hashable = None) -> None:
        """Set the speed of the shot at the playhead, keeping its direction; or a hold's length."""
        draft, number = self._editable(), self.shot_number
        shot = draft.shot(number)
        if shot.hold is not None:
            changed = shot.changed(hold=speed)
        else:
            old = draft.script.speed if shot.speed is None and not shot.camera_fps else shot.speed
            sign = -1 if isinstance(old, float) and old < 0 else 1
            value = with_value(
                old, sign * tidied("speed", speed), self.handle().clock, self._near(), False
            )
            changed = shot.changed(speed=value, camera_fps=None)
        assert self.reel is not None
        clock = self.handle().clock
        self._apply(draft.with_shots(number, changed), gesture)
        # The playhead stays on the same instant of the same shot.
        timing, frame = self.reel.timeline.timings[number], 1 / self.playback.fps
        earliest = frame / 2 if number > 0 else 0.0
        seconds = np.clip(timing.seconds_at(clock), earliest, timing.duration - frame)
        self.playback.seek(timing.begins + seconds - self.reel.timeline.offset)

    def split(self) -> None:
        assert self.reel is not None
        number, timeline = self.shot_number, self.reel.timeline
        timing = timeline.timings[number]
        seconds = self.now() + timeline.offset - timing.begins
        self._apply(split(self._editable(), number, timing, seconds, self.handle().clock))

    def _editable(self) -> Draft:
        if self.error and not self.live:
            raise InputError("this is the last good picture. Mend the error first.")
        return self.draft

    def _near(self) -> float:
        """A key within half a frame of the playhead is the key at the playhead."""
        assert self.reel is not None
        timing = self.reel.timeline.timings[self.shot_number]
        speed = abs(timing.speed_at(np.array([self.now() + self.reel.timeline.offset]))[0]) or 1.0
        return float(max(speed / self.playback.fps / 2, _SAME_KEY))
