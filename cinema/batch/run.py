"""A whole batch: claim the folder, make the films here or on a cluster, write the pages."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from importlib.util import find_spec

from cinema.batch.jobs import Headway, Job, Outcome
from cinema.batch.local import film_locally, usual_processes
from cinema.batch.report import write_pages
from cinema.batch.store import Store
from cinema.errors import InputError

PART_FRAMES = 300


@dataclass(frozen=True)
class Venue:
    """Where films are made: in processes here, or in parts on a scheduler's workers."""

    processes: int | None = None
    scheduler: str | None = None
    part_frames: int | None = None

    def __post_init__(self) -> None:
        if self.scheduler is None:
            if self.part_frames:
                raise InputError("--split: only a cluster splits films. Add --scheduler ADDRESS.")
        elif self.processes:
            raise InputError("--jobs: a cluster's own workers set the pace. Leave it out.")
        elif find_spec("distributed") is None:
            raise InputError(
                '--scheduler: it needs Dask. In cinema\'s folder, run: pip install ".[cluster]"'
            )


def run_batch(
    jobs: Sequence[Job], store: Store, venue: Venue, hear: Callable[[Headway | Outcome | str], None]
) -> list[Outcome]:
    """`hear` gets the news, and notices as text. The pages are written also after Ctrl-C."""
    outcomes = {job.name: Outcome(job, "pending") for job in jobs}
    with ExitStack() as stack:
        if venue.scheduler is None:
            events = film_locally(jobs, store, venue.processes or usual_processes())
        else:
            from cinema.batch.cluster import connected, film_on_cluster, worker_threads

            client = stack.enter_context(connected(venue.scheduler))
            if not worker_threads(client):
                hear("the scheduler has no workers yet. The batch waits for `dask worker ADDRESS`.")
            events = film_on_cluster(jobs, store, client, venue.part_frames or PART_FRAMES)
        stack.enter_context(store.claimed())
        stack.callback(lambda: write_pages(list(outcomes.values()), store))
        for event in stack.enter_context(closing(events)):
            if isinstance(event, Outcome):
                outcomes[event.job.name] = event
            hear(event)
    return list(outcomes.values())
