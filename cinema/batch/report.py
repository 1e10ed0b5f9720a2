"""What became of each job: as JSON for programs, and as a gallery for people."""

import base64
import json
from collections.abc import Sequence
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from cinema.batch.jobs import Outcome
from cinema.batch.store import GALLERY, REPORT, SIGNATURE, Store
from cinema.files.builtin import DATA
from cinema.output.files import whole_file


def tally(outcomes: Sequence[Outcome]) -> dict[str, int]:
    statuses = [outcome.status for outcome in outcomes]
    return {status: statuses.count(status) for status in ("made", "skipped", "failed", "pending")}


def write_pages(outcomes: Sequence[Outcome], store: Store) -> None:
    report = {"generator": SIGNATURE, **tally(outcomes), "jobs": [_entry(o) for o in outcomes]}
    pages = {REPORT: json.dumps(report, indent=2) + "\n", GALLERY: _gallery(outcomes, store)}
    for name, text in pages.items():
        with whole_file(store.folder / name) as draft:
            draft.write_text(text, encoding="utf-8", errors="replace")


def _entry(outcome: Outcome) -> dict[str, Any]:
    job = outcome.job
    return {
        "name": job.name,
        "source": _shown(job.source),
        "template": job.options.template and _shown(job.options.template),
        "parameters": {choice.key: choice.value for choice in job.choices},
        "status": outcome.status,
        "error": outcome.error,
        "film": outcome.facts and asdict(outcome.facts),
    }


def _shown(path: Path) -> str:
    """A built-in example without the folder where cinema is installed."""
    is_builtin = path.parent in (DATA / "cameras", DATA / "dynamics")
    return (path.relative_to(DATA) if is_builtin else path).as_posix()


def _gallery(outcomes: Sequence[Outcome], store: Store) -> str:
    def poster(film: str) -> str:
        try:
            return (
                "data:image/webp;base64,"
                + base64.b64encode(store.poster(film).read_bytes()).decode()
            )
        except OSError:
            return ""

    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("cinema.batch", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {
        "poster": poster,
        "link": quote,
        "shown": _shown,
        "rate": lambda fps: f"{float(Fraction(fps)):.5g}",
    }
    return pages.get_template("gallery.html").render(
        signature=SIGNATURE,
        title=store.folder.resolve().name,
        outcomes=outcomes,
        tally=tally(outcomes),
        report=REPORT,
    )
