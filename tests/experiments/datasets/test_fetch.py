"""Downloads from a server on this machine, under a registry that names no other."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from experiments import cli
from experiments.datasets import registry

FILES = {f"fda/rl00{k}.{kind}": f"{k}{kind}".encode() * 999 for k in (1, 2) for kind in ("f0ref", "wav")}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix("/mirror")[1:]
        self.server.asked.append(self.path[1:])
        fault, content = self.server.faults.get(name), FILES[name]
        self.send_response(404 if fault == "absent" else 200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write({"cut": content[:100], "corrupt": content.upper()}.get(fault, content))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.faults, server.url = [], {}, f"http://127.0.0.1:{server.server_port}"
        lines = [
            f"{name} {hashlib.sha256(data).hexdigest()} {server.url}/{name}" for name, data in FILES.items()
        ]
        (tmp_path / "registry.txt").write_text("\n".join(lines))
        monkeypatch.setattr(registry, "REGISTRY", tmp_path / "registry.txt")
        monkeypatch.setenv("TYCOON_DATA", str(tmp_path / "my data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def on_disk():
    folder = registry.folder()
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.glob("*/*")}


@pytest.mark.parametrize(("fault", "said"), [("cut", "cut short"), ("corrupt", "hash"), ("absent", "404")])
def test_a_bad_download_leaves_no_file_and_the_next_call_fetches_only_that(server, capsys, fault, said):
    server.faults["fda/rl001.wav"] = fault
    assert cli.main(["data", "fetch", "fda"]) == 1
    out, err = capsys.readouterr()
    assert "Bagshaw" in out and "no licence" in out
    assert "rl001.wav" in err and said in err
    assert on_disk().keys() == FILES.keys() - {"fda/rl001.wav"}
    assert list(registry.present("fda")) == ["rl002"]
    server.faults, server.asked = {}, []
    assert cli.main(["data", "fetch", "fda"]) == 0
    assert (server.asked, on_disk()) == (["fda/rl001.wav"], FILES)


def test_a_damaged_file_is_replaced_from_a_mirror(server):
    assert cli.main(["data", "fetch", "fda"]) == 0
    (registry.folder() / "fda/rl002.wav").write_text("damaged")
    assert cli.main(["data", "fetch", "fda", "--mirror", f"{server.url}/mirror/"]) == 0
    assert (server.asked[4:], on_disk()) == (["mirror/fda/rl002.wav"], FILES)


def test_a_misspelt_set_is_refused_before_any_download(server, capsys):
    assert cli.main(["data", "fetch", "fda", "mitbd"]) == 2
    assert "Did you mean 'mitdb'" in capsys.readouterr().err
    assert not server.asked
