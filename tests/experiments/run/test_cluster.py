import json
import sys
import threading
from pathlib import Path

import pytest

ON_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def test_a_cluster_that_loses_a_worker_gives_the_local_scores(lab, tmp_path_factory):
    pytest.importorskip("distributed")
    # The cluster works in a folder of its own, where the user's modules and files are not to be found.
    remote = tmp_path_factory.mktemp("remote")
    contact = remote / "scheduler.json"

    def dask(*arguments):
        return lab.start("-m", "dask", *arguments, *ON_LOOPBACK, "--scheduler-file", contact, cwd=remote)

    dask("scheduler", "--port", "0")
    sized = "--nthreads", "1", "--local-directory", remote
    doomed, _ = dask("worker", *sized, "--no-nanny"), dask("worker", *sized)
    method = (
        "def method(x, fs, model):\n    import toys\n    return toys.line(x, fs, model['at'], pause=0.1)\n"
    )
    lab.write("lazy.py", method + "def train(examples):\n    return {'at': 2.0}\n")
    lab.write("beats (1).txt", "\n".join(f"{0.8 * n + 0.1 * (n % 3):.2f}" for n in range(60)))
    request = (
        "+methods.mine._target_=lazy.method",
        "+methods.mine._train_={_target_: lazy.train, _realizations_: 1, _signals_: [two_component]}",
        "signal.beats=beats (1).txt",
        "realizations=12",
        "cache=false",
    )
    assert lab.run(*request, "out=local") == 0
    lab.wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
    cluster = "executor=dask", f"executor.address={json.loads(contact.read_text())['address']}"

    def kill_once_both_work():
        lab.wait_for(lambda: len(set(lab.calls)) == 2)
        doomed.kill()

    killer = threading.Thread(target=kill_once_both_work)
    killer.start()
    assert lab.run(*request, *cluster) == 0
    killer.join()
    assert doomed.wait(10) == -9
    assert Path("out/scores.csv").read_bytes() == Path("local/scores.csv").read_bytes()

    assert lab.run(*cluster, "+methods.dies._target_=toys.dies", "realizations=1") == 1
    assert [row["method"] for row in lab.table("failures")] == ["dies"]


def test_without_dask_the_message_says_how_to_install_it(lab, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "experiments.run.cluster", raising=False)
    monkeypatch.delattr("experiments.run.cluster", raising=False)
    assert lab.run("executor=dask", "executor.address=unused") == 2
    assert 'pip install ".[dask]"' in lab.err
    assert "_target_" not in lab.err
