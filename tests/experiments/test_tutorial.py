import re
import shlex
from pathlib import Path

import pytest

TUTORIAL = Path(__file__).resolve().parents[2] / "docs/tutorial.md"


@pytest.mark.workers
def test_the_tutorial_works_as_written(lab):
    text = TUTORIAL.read_text(encoding="utf-8")
    for name, content in re.findall(r"as\s`([^`]+)`:\n\n```\w+\n(.*?)```", text, re.DOTALL):
        lab.write(name, content)
    commands = re.findall(r"```sh\ntycoon (.*)\n```", text)
    assert len(commands) == 4
    for command in commands:
        assert lab.main(*shlex.split(command)) == 0, lab.out + lab.err
    assert {row["method"] for row in lab.table("scores", "first")} == {"stft", "mine"}
    means = {
        (r["method"], r["metric"], r["snr_db"]): float(r["mean"])
        for r in lab.table("summary", "results/sirens")
    }
    assert means["sharp", "peak_error", "20"] < 0.1
    assert means["sharp", "D", "20"] < means["sharp", "D", "0"]
    second = {
        (r["method"], r["metric"], r["snr_db"]): float(r["mean"]) for r in lab.table("summary", "second")
    }
    assert second["learned", "D", "20"] < second["sharp", "D", "20"]
