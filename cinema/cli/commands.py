"""The commands. Each imports what it needs when it runs, so that --help is instant."""

from pathlib import Path
from typing import Annotated

import typer

from cinema.cli.batch import batch
from cinema.cli.messages import progress_bar, tell, tell_of_compiling
from cinema.cli.options import PictureFlags, QualityFlag, TapeFlags, with_flags
from cinema.errors import file_name

RENDERS = Path("renders")

app = typer.Typer(
    help="Films of a bicycle and its rider, made from a dynamics tape. Try: cinema render slalom",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Sources = Annotated[
    list[str],
    typer.Argument(
        metavar="SOURCE...",
        help="A tape, several tapes to compare, a script, a drawing, or a built-in example.",
    ),
]
TapeSource = Annotated[str, typer.Argument(metavar="TAPE", help="A file, or a built-in tape.")]


def _output(text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        "-o", "--output", metavar="FILE", help=text, show_default=False
    )
    return option


@app.command()
@with_flags
def render(
    sources: Sources,
    tape_flags: TapeFlags,
    flags: PictureFlags,
    output: Annotated[
        Path | None,
        _output(
            ".mp4, .webm, .mov, .gif, .webp, or .png for a sequence. Default: renders/NAME.mp4"
        ),
    ] = None,
    quality: QualityFlag = "normal",
) -> None:
    """Make a film."""
    from cinema.cli.loading import load_reel
    from cinema.output.movie import check_movie, movie_notices, write_movie

    reel, name = load_reel(sources, tape_flags, flags)
    target = output or RENDERS / f"{name}{'.mov' if reel.finish.transparent else '.mp4'}"
    check_movie(reel, target, quality)
    tell(movie_notices(reel, target))
    tell_of_compiling()
    with progress_bar(reel.timeline.frame_count) as advance:
        written = write_movie(reel, target, advance, quality)
    print(written)


@app.command()
@with_flags
def still(
    sources: Sources,
    tape_flags: TapeFlags,
    flags: PictureFlags,
    at: Annotated[float, typer.Option(metavar="T", help="In seconds of the film.")] = 0.0,
    output: Annotated[
        Path | None, _output(".png, .jpg, .svg or .pdf. Default: renders/NAME.png")
    ] = None,
    strobe: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Show the rider this often, in one picture."),
    ] = None,
    sheet: Annotated[
        int | None, typer.Option(metavar="N", help="A contact sheet of N frames.")
    ] = None,
) -> None:
    """Make one picture."""
    from cinema.cli.loading import load_reel
    from cinema.film.figures import choose_still
    from cinema.output.still import check_still, write_still

    reel, name = load_reel(sources, tape_flags, flags)
    target = output or RENDERS / f"{name}.png"
    check_still(target, reel.finish.transparent, reel.files)
    frame = choose_still(reel, at, strobe, sheet)
    tell_of_compiling()
    print(write_still(frame, target, reel.finish.transparent))


@app.command()
@with_flags
def track(
    sources: Sources,
    tape_flags: TapeFlags,
    flags: PictureFlags,
    output: Annotated[Path | None, _output("Default: renders/NAME.track.csv")] = None,
) -> None:
    """Write where the camera and every landmark are, frame by frame."""
    from cinema.cli.loading import load_reel
    from cinema.film.tracking import track_columns, track_rows
    from cinema.output.tables import write_table

    reel, name = load_reel(sources, tape_flags, flags)
    reel.timeline.check_length()
    target = output or RENDERS / f"{name}.track.csv"
    print(write_table(target, track_columns(reel), track_rows(reel), reel.files))


@app.command()
@with_flags
def preview(
    sources: Sources,
    tape_flags: TapeFlags,
    flags: PictureFlags,
    follow: Annotated[
        bool,
        typer.Option(
            "--follow",
            help="Show the newest row of a tape that is still growing. - is standard input.",
        ),
    ] = False,
) -> None:
    """Open a window in which to play a film and edit its cameras."""
    from cinema.cli.loading import load_editor
    from cinema.preview.launch import open_window, require_window

    require_window()
    editor = load_editor(sources, tape_flags, flags, follow)
    tell_of_compiling()
    open_window(editor)


app.command()(batch)


@app.command()
@with_flags
def info(
    source: TapeSource,
    tape_flags: TapeFlags,
    as_json: Annotated[
        bool, typer.Option("--json", help="For programs, in SI units and radians.")
    ] = False,
) -> None:
    """Show what was read from a tape, and what was inferred."""
    import json

    from cinema.cli.loading import tapes_in
    from cinema.cli.summary import print_summary
    from cinema.tape.report import describe

    reports = [describe(tape) for tape in tapes_in(source, tape_flags)]
    if as_json:
        print(json.dumps(reports[0] if len(reports) == 1 else {"riders": reports}, indent=2))
        return
    for number, report in enumerate(reports):
        print("\n" * bool(number), end="")
        print_summary(report)


@app.command()
@with_flags
def convert(
    source: TapeSource,
    tape_flags: TapeFlags,
    output: Annotated[Path | None, _output("Default: renders/NAME.csv")] = None,
) -> None:
    """Write the completed tape: the nine columns first, order zyx, SAE axes."""
    from cinema.cli.loading import load_tape
    from cinema.output.tables import write_tape

    tape = load_tape(source, tape_flags)
    tell(tape.named_notices)
    print(write_tape(tape, output or RENDERS / f"{file_name(tape.name)}.csv"))


@app.command()
@with_flags
def new(
    source: TapeSource,
    tape_flags: TapeFlags,
    output: Annotated[Path | None, _output("It must not exist yet. Default: NAME.toml")] = None,
) -> None:
    """Write a commented script to start from, fitted to a tape."""
    from cinema.cli.loading import load_tape, tape_settings
    from cinema.output.scripts import write_starter

    tape = load_tape(source, tape_flags)
    tell(tape.named_notices)
    print(
        write_starter(
            tape, tape_settings(tape_flags), output or Path(f"{file_name(tape.name)}.toml")
        )
    )


@app.command()
def simulate(
    source: Annotated[str, typer.Argument(metavar="MANEUVER", help="A file, or a built-in one.")],
    output: Annotated[
        Path | None, _output("Default: renders/NAME.csv, or a folder for several.")
    ] = None,
    bicycle: Annotated[str | None, typer.Option(metavar="NAME", help="Instead of its own.")] = None,
) -> None:
    """Make a maneuver's tape, or a folder of them."""
    from cinema.cli.loading import load_maneuver
    from cinema.output.tables import write_tape, write_tapes

    tapes = load_maneuver(source, bicycle)
    tell(notice for tape in tapes for notice in tape.named_notices)
    if len(tapes) == 1:
        print(write_tape(tapes[0], output or RENDERS / f"{file_name(tapes[0].name)}.csv"))
    else:
        print(write_tapes(tapes, output or RENDERS / Path(source).stem))


@app.command()
def tune(
    source: Annotated[str, typer.Argument(metavar="MANEUVER", help="A file, or a built-in one.")],
    seed: Annotated[int, typer.Option(min=0, help="The same one gives the same gains.")] = 0,
    tries: Annotated[int, typer.Option(min=10, max=100_000, help="Of the lane shift.")] = 150,
) -> None:
    """Find the gains with which a rider herds, to paste under a maneuver's group."""
    from cinema.errors import located
    from cinema.motion import tuning
    from cinema.motion.making import trials_of
    from cinema.motion.sources import read_maneuver
    from cinema.tape.reading import find_tape

    maneuver = read_maneuver(path := find_tape(source))
    with located(str(path)):
        found = tuning.tune(trials_of(maneuver, path.parent), seed, tries)
    print(f"# The lane shift takes {found.shift.seconds:g} s, and ends", end=" ")
    print(f"{abs(found.shift.error):.3f} m and {abs(found.shift.yaw):.3f} rad off.")
    print(f"kp = {found.kp:g}\nkd = {found.kd:g}\nlook_ahead = {found.look_ahead:g}")


@app.command()
@with_flags
def plot(
    names: Annotated[
        list[str],
        typer.Argument(metavar="TAPE... [CHANNEL...]", help="Default channels: roll and steer."),
    ],
    tape_flags: TapeFlags,
    output: Annotated[
        Path | None, _output(".png, .svg or .pdf. Without it, a table is printed.")
    ] = None,
    every: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Between the table's rows.", min=1e-4)
    ] = None,
) -> None:
    """Plot channels of tapes against time, or print them."""
    from cinema.cli.loading import tapes_and_channels
    from cinema.output.plots import channel_table, write_plot

    tapes, channels = tapes_and_channels(names, tape_flags)
    tell(notice for tape in tapes for notice in tape.named_notices)
    if output:
        print(write_plot(tapes, channels, output))
    else:
        print("\n".join(channel_table(tapes, channels, every)))


@app.command()
def stability(
    bicycle: Annotated[str, typer.Argument(help="A built-in bicycle or a parameter file.")],
    output: Annotated[Path | None, _output("Default: renders/NAME-stability.png")] = None,
    rider_mass: Annotated[
        float | None,
        typer.Option(metavar="KG", min=0, max=250, help="To add to a bare bicycle; 0 for none."),
    ] = None,
) -> None:
    """Plot a bicycle's eigenvalues against speed, and give its self-stable range."""
    from cinema.bicycle.files import read_bicycle
    from cinema.motion.bodies import build_bodies
    from cinema.motion.linear import linear_model
    from cinema.output.plots import stable_range, write_stability
    from cinema.stamps import noting_reads

    with noting_reads() as inputs:
        build = build_bodies(read_bicycle(bicycle), rider_mass)
    tell(build.notices)
    model, name = linear_model(build), build.bicycle.name
    written = write_stability(model, name, output or RENDERS / f"{name}-stability.png", inputs)
    print(f"{name}: {stable_range(model)}\n{written}")


@app.command()
def schema() -> None:
    """Print the JSON Schema of scripts, which gives editors completion.

    Save it as cinema.schema.json, and start a script with `#:schema ./cinema.schema.json`.
    """
    import json

    from cinema.film.script import Script

    print(json.dumps(Script.model_json_schema(), indent=2))
