"""The list of commands. Each imports what it needs when it runs, so that --help is instant."""

import typer

from cinema.cli import films, maneuvers, tapes
from cinema.cli.batch import batch

app = typer.Typer(
    help="Films of a bicycle and its rider, made from a dynamics tape. Try: cinema render slalom",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (
    *(films.render, films.still, films.track, films.preview, batch),
    *(tapes.info, tapes.convert, tapes.new, tapes.plot),
    *(maneuvers.simulate, maneuvers.tune, maneuvers.stability, films.schema),
):
    app.command()(command)
