"""Every public name, flag and key is in surface.txt, from which no line is ever removed."""

import inspect
import typing
from pathlib import Path

import typer

import cinema
from cinema.api.hook import Moment
from cinema.cli.commands import app
from cinema.drawing.form import DrawingForm
from cinema.files.schema import Model
from cinema.motion.form import Maneuver
from cinema.rig.chain import LANDMARKS
from cinema.vehicle.form import VehicleForm

PROMISED = Path(__file__).with_name("surface.txt")


def models_in(kind, seen):
    if isinstance(kind, type) and issubclass(kind, Model):
        if kind not in seen:
            seen.append(kind)
            for field in kind.model_fields.values():
                models_in(field.annotation, seen)
    else:
        for inner in typing.get_args(kind):
            models_in(inner, seen)
    return seen


def surface():
    yield from (f"python {getattr(cinema, name).__name__}" for name in cinema.__all__)
    film = cinema.Film
    calls = (cinema.read_tape, cinema.write_tape, cinema.read_film, Moment.object, Moment.landmark)
    calls += (cinema.simulate,)
    for call in (*calls, film.render, film.still, film.frames, film.track, film.save):
        for place, parameter in enumerate(inspect.signature(call).parameters.values()):
            how = "by name" if parameter.kind >= parameter.KEYWORD_ONLY else place
            yield f"python {call.__qualname__} {parameter.name} {how}"
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        flags = (flag for parameter in command.params for flag in parameter.opts)
        yield from (f"command {name} {flag}" for flag in flags if flag.startswith("-"))
    for form, root in (("script", film), ("maneuver", Maneuver), ("drawing", DrawingForm)):
        for model in models_in(root, []):
            yield from (
                f"{form} {model.__name__.split('[')[0]} {key}" for key in model.model_fields
            )
    for model in models_in(VehicleForm, []):
        yield from (f"vehicle {model.__name__} {key}" for key in model.model_fields)
    yield from (f"landmark {name}" for name in LANDMARKS)


def test_the_public_surface_is_what_was_promised():
    promised, present = set(PROMISED.read_text().splitlines()), set(surface())
    assert not promised - present, "These were promised, and must keep working."
    assert not present - promised, "Add these to surface.txt, if they are meant to be public."
