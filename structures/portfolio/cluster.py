"""Members on a Dask cluster, whose scheduler runs again what a lost worker had in hand."""

import itertools
from concurrent.futures import CancelledError
from typing import Any

import fuzzycalc as fc
from fuzzycalc.errors import warn
from structures.portfolio.store import code_digest
from structures.portfolio.work import Outcome, Outcomes, Tasks, compute

_CONNECT_SECONDS = 10
_AHEAD = 4  # members sent for each thread: enough to keep it busy, and few enough for memory to stay flat


def on_cluster(tasks: Tasks, address: str) -> Outcomes:
    with _connect(address) as client:
        from distributed import as_completed

        if not client.nthreads():
            warn(f"the scheduler at {address} has no workers yet; waiting for one")
        waiting, finished = iter(tasks), as_completed(loop=client.loop)
        tags: dict[Any, Any] = {}
        while True:
            try:
                room = _AHEAD * max(sum(client.nthreads().values()), 1) - len(tags)
                for tag, study in itertools.islice(waiting, max(room, 0)):
                    future = client.submit(compute, study, code_digest(), pure=False)
                    tags[future] = tag
                    finished.add(future)
                if not tags:
                    return
                future = next(finished)
                outcome = _outcome(future)
            except (OSError, CancelledError, RuntimeError) as error:
                raise fc.InputError(
                    f"lost the scheduler at {address} ({type(error).__name__}); run again to go on from here"
                ) from None
            yield tags.pop(future), outcome


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise fc.InputError("--scheduler needs Dask: pip install 'fuzzycalc[cluster]'") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise fc.InputError(f"cannot reach a Dask scheduler at {address!r:.100}: {error}") from None


def _outcome(future: Any) -> Outcome:
    if future.status == "error":
        error = future.exception()
        return Outcome(error=f"the cluster could not run it: {type(error).__name__}: {error}")
    return future.result()
