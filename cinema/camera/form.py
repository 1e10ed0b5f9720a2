"""A camera as users describe it: a mount, an aim and a lens."""

from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from cinema.camera.keys import Keys, is_keys, or_keys
from cinema.files.builtin import DATA
from cinema.files.schema import (
    Model,
    Names,
    Number,
    Pair,
    Plain,
    Triple,
    between,
    form,
    read_toml,
    told_apart,
    validate,
)

Place = Annotated[tuple[Number, ...], Field(min_length=2, max_length=3), Plain]


def _kind_of_aim(aim: Any) -> str:
    if is_keys(aim):
        return "point"
    first = aim[0] if isinstance(aim, list | tuple) and aim else aim
    return "names" if isinstance(first, str) else "point"


if TYPE_CHECKING:
    KeyedNumber = float | Keys[float]
    KeyedPair = tuple[float, ...] | Keys[Any]
    Distance = KeyedNumber
    Elevation = KeyedNumber
    FocalLength = KeyedNumber
    Fill = KeyedNumber
    Panorama = KeyedNumber
    EyeSeparation = KeyedNumber
    Depth = KeyedNumber
    KeyedTriple = KeyedPair
    Aim = tuple[Any, ...] | Keys[Any]
else:
    KeyedNumber, KeyedPair, KeyedTriple = or_keys(Number), or_keys(Pair), or_keys(Triple)
    Distance = or_keys(Annotated[float, between(0, 1e6), Plain])
    Elevation = or_keys(Annotated[float, between(-90, 90), Plain])
    FocalLength = or_keys(Annotated[float, between(0.5, 10_000), Plain])
    Fill = or_keys(Annotated[float, between(0.001, 20), Plain])
    Panorama = or_keys(Annotated[float, between(1, 360), Plain])
    EyeSeparation = or_keys(Annotated[float, between(0.001, 10), Plain])
    Depth = or_keys(Annotated[float, between(0.05, 1e6), Plain])
    Aim = Annotated[
        Annotated[Names, form("names")] | Annotated[or_keys(Place), form("point")],
        told_apart(_kind_of_aim),
    ]
Gate = Annotated[
    Annotated[Literal["16mm", "super16", "35mm"], form("name")]
    | Annotated[float, between(1, 200), form("width")],
    told_apart(lambda gate: "name" if isinstance(gate, str) else "width"),
    BeforeValidator(lambda gate: gate.lower().replace(" ", "") if isinstance(gate, str) else gate),
]

# Keys that rule each other out: one from the left cannot stand with one from the right.
_RIVALS = (
    (("at",), ("follow", "distance", "azimuth", "elevation", "on", "offset"), "mount"),
    (("on", "offset"), ("follow", "distance", "azimuth", "elevation", "height"), "mount"),
    (("height",), ("elevation",), "way to raise it"),
    (("aim",), ("pan", "tilt"), "aim"),
    (("focal_length",), ("fill",), "lens"),
    (("panorama",), ("focal_length", "fill"), "lens"),
)


class Camera(Model):
    """With nothing given, it follows all riders from ahead and to their right."""

    use: str | None = None
    """A named or built-in camera to start from."""
    at: KeyedPair | None = None
    """A tripod's [x, y]."""
    height: KeyedNumber | None = None
    """Above the ground. Default for a tripod: 1.5."""
    follow: Names | None = None
    """The rider or riders to keep a place beside."""
    distance: Distance | None = None
    """From the middle of those followed. Default: as far as frames them."""
    azimuth: KeyedNumber | None = None
    """Degrees round those followed: 0 is ahead of them, 90 on their right."""
    elevation: Elevation | None = None
    """Degrees above those followed."""
    on: str | None = None
    """RIDER.PART to be bolted to: eyes, head, torso, frame or bars."""
    offset: KeyedTriple | None = None
    """[forward, right, up] from that part."""
    aim: Aim | None = None
    """A rider, several, RIDER.LANDMARK, or a point [x, y] or [x, y, height]."""
    pan: KeyedNumber | None = None
    """Degrees to the right: of the x axis, of the heading followed, or of the part."""
    tilt: KeyedNumber | None = None
    """Degrees up."""
    roll: KeyedNumber | None = None
    """Degrees, right side down."""
    focal_length: FocalLength | None = None
    """Millimeters. Default: 25."""
    fill: Fill | None = None
    """Zoom so that the subject takes this share of the picture's height."""
    panorama: Panorama | None = None
    """Degrees across a picture on a cylinder, up to 360."""
    gate: Gate | None = None
    """16mm (the default), super16, 35mm, or a width in millimeters."""
    eye_separation: EyeSeparation | None = None
    """Meters, in a stereo film. Default: 0.065."""
    convergence: Depth | None = None
    """Meters ahead to what seems to lie on the screen, in a stereo film. Default: the subject."""

    @model_validator(mode="after")
    def _make_each_choice_once(self) -> "Camera":
        given = self.given()
        for some, others, choice in _RIVALS:
            first, second = ([key for key in keys if key in given] for keys in (some, others))
            if first and second:
                raise ValueError(
                    f"`{first[0]}` and `{second[0]}` clash: a camera has one {choice}. Remove one."
                )
        return self

    def over(self, base: "Camera") -> "Camera":
        """`base` with these choices in place of its own."""
        mine, kept = self.given(), base.given()
        mine.pop("use", None)
        for some, others, _ in _RIVALS:
            for winners, losers in ((some, others), (others, some)):
                if mine.keys() & set(winners):
                    kept = {key: value for key, value in kept.items() if key not in losers}
        return Camera(**kept | mine)


CameraChoice = Annotated[
    Camera,
    BeforeValidator(
        lambda camera: {"use": camera} if isinstance(camera, str) else camera,
        json_schema_input_type=Camera | str,
    ),
]


class CameraFile(Model):
    """A file of named cameras."""

    cameras: dict[str, CameraChoice]


@cache
def preset_cameras() -> dict[str, Camera]:
    path = DATA / "cameras" / "named" / "presets.toml"
    return validate(CameraFile, read_toml(path), str(path)).cameras
