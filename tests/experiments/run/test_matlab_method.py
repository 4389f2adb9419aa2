import shutil
from pathlib import Path

import psutil
import pytest

MINE = """function [power, times, freqs] = mine(x, fs, params)
  if params.at > 5, while true, end, end
  if params.at < 0, no_such_function(); end
  times = (0:8:numel(x) - 1) / fs;
  freqs = linspace(0, fs / 2, 21);
  power = exp(-(freqs' - params.at - x(1:8:end)(:)' / divisor()) .^ 2);
end
"""


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
@pytest.mark.workers
def test_a_file_is_tuned_cached_and_isolated_like_a_function(lab):
    lab.write("m (1)/mine.m", MINE)
    lab.write("m (1)/divisor.m", "function d = divisor()\n  d = 10;\nend\n")
    request = "+methods.mine._file_=m (1)/mine.m", "realizations=1", "only=[low,mine]"
    tuning = "+methods.mine._tune_.at=[1.0,4.5]", "tune.methods=[mine]", "tune.realizations=1"

    def scores(method):
        return [float(row["value"]) for row in lab.table("scores") if row["method"] == method]

    assert lab.run(*request, *tuning) == 0
    assert scores("mine") == pytest.approx(scores("low"))
    assert lab.run(*request, *tuning) == 0
    assert "0 computed" in lab.out
    assert lab.main("bundle", "out", "--out", "paper.zip") == 0
    reproduce = "reproduce", "paper.zip", "--out", "check", "--workers", "1"
    assert lab.main(*reproduce) == 2 and "mine.m" in lab.err
    Path("m (1)/divisor.m").unlink()
    assert lab.main(*reproduce, "--run-code") == 0 and "bit-identical" in lab.out
    Path("m (1)/divisor.m").write_text("function d = divisor()\n  d = 2;\nend\n")
    assert lab.run(*request, "sweep.methods.mine.at=[-1,9,1.0]", "timeout=4") == 1
    assert scores("mine") != pytest.approx(scores("low"))
    raised, hung = (row["error"] for row in lab.table("failures"))
    assert "mine.m, line 3" in raised and "timed out" in hung

    def interpreters():
        processes = psutil.process_iter(["name", "environ"])
        calls = str(lab.folder / "calls.log")
        return [
            p
            for p in processes
            if "octave" in p.info["name"] and (p.info["environ"] or {}).get("CALLS") == calls
        ]

    lab.wait_for(lambda: not interpreters())
