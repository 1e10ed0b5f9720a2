"""`cinema info` for people."""

import math
from typing import Any

from rich.console import Console
from rich.table import Table

from cinema.errors import listing, printable
from cinema.tape.columns.units import SHOWN_AS


def print_summary(report: dict[str, Any]) -> None:
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    bicycle = report["bicycle"]
    of_more = f" (of {report['rows_read']:,} read)" * (report["rows_read"] != report["rows"])
    console.print(
        f"{printable(report['name'])}: {report['rows']:,} rows{of_more}, {report['duration']:.6g} s"
    )
    if report["figure"] == "pedestrian":
        console.print("a pedestrian\nx, y, z locate: the ground under them\n")
    else:
        console.print(
            f"bicycle: {printable(bicycle['name'])} (wheelbase {bicycle['wheelbase']:.3f} m, "
            f"trail {bicycle['trail']:.3f} m, caster {math.degrees(bicycle['caster']):.1f} deg)"
        )
        console.print(f"x, y, z locate: {report['origin']}\n")
    table = Table(box=None, pad_edge=False)
    for heading in ("channel", "least", "most", "unit", "from"):
        table.add_column(heading, justify="right" if heading in ("least", "most") else "left")
    for name, channel in report["channels"].items():
        factor, unit = SHOWN_AS.get(channel["unit"], (1.0, channel["unit"]))
        source = f'column "{channel["source"]}" ({channel["source_unit"]})'
        if channel["inferred"]:
            source = f"inferred: {channel['source']}"
        least, most = (f"{round(factor * channel[end], 3) + 0.0:.3f}" for end in ("min", "max"))
        table.add_row(name, least, most, unit, source)
    console.print(table, soft_wrap=False)
    if report["other_columns"]:
        console.print(f"\nother columns: {listing(report['other_columns'])}")
    for notice in report["notices"]:
        console.print(f"notice: {notice}")
