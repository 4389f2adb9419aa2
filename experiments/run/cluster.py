"""Running cells on a Dask cluster that shares no disk with this machine."""

import sys
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from experiments.errors import UserError, describe
from experiments.run.cells import shipping
from experiments.run.cells.cell import Cell, Outcome
from experiments.run.local import Execute

try:
    import distributed
except ImportError:
    raise UserError(
        'executor=dask needs Dask. In a clone of the project, run: pip install ".[dask]"'
    ) from None


@contextmanager
def executor(workers: int | None, address: str, connect_seconds: float = 10) -> Iterator[Execute]:
    """The cluster's size stands in for `workers`: a cell runs on each thread of each Dask worker."""
    try:
        client = distributed.Client(str(address), timeout=connect_seconds, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(
            f"no Dask scheduler answers at executor.address={address} ({describe(error)})"
        ) from None

    def execute(cells: Mapping[str, Cell], timeout: float | None) -> Iterator[tuple[str, Outcome]]:
        files, packed = shipping.pack(cells)
        site = _Site(files)
        try:
            client.register_plugin(site)
        except Exception as error:
            raise UserError(
                f"the cluster cannot take the run ({describe(error)}). "
                "Install the same version of tycoon for the scheduler and for every worker."
            ) from None
        if not client.nthreads():
            print(f"\nWaiting for a worker to join {address}.", file=sys.stderr)
        futures = client.map(
            _run, list(packed.values()), list(packed), site=site.name, timeout=timeout, pure=False
        )
        keys = dict(zip(futures, packed, strict=True))
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                yield keys[future], _outcome(future)
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.cancel(futures)
                    client.unregister_worker_plugin(site.name)

    with client:
        yield execute


def _outcome(future: distributed.Future) -> Outcome:
    try:
        return future.result()
    except distributed.KilledWorker:
        return Outcome(error="the worker died, on every attempt")
    except Exception as error:
        raise UserError(
            f"the cluster failed ({describe(error)}). The same command resumes the run."
        ) from None


class _Site(distributed.WorkerPlugin):
    """One run's files and processes on a Dask worker. Dask also sets it up on workers that join later."""

    def __init__(self, files: dict[str, bytes]) -> None:
        self.name = f"tycoon-{uuid.uuid4().hex}"
        self.files = files

    def setup(self, worker: distributed.Worker) -> None:
        self.unpacked = shipping.Unpacked(self.files, worker.local_directory)

    def teardown(self, worker: distributed.Worker) -> None:
        self.unpacked.close()


def _run(cell: Cell, key: str, site: str, timeout: float | None) -> Outcome:
    plugin = distributed.get_worker().plugins[site]
    assert isinstance(plugin, _Site)
    return plugin.unpacked.run(cell, key, timeout)
