"""What a command line means, and how a wrong one is refused."""

import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from experiments import catalog
from experiments.datasets import registry
from experiments.run.planning import config, overrides, plan


@pytest.mark.parametrize(
    ("override", "said"),
    [
        ("realisations=3", "Did you mean 'realizations'"),
        ("+realisations=3", "Did you mean 'realizations'"),
        ("realizations=0", "at least 1"),
        ("realizations=1,2", "add -m"),
        ("realizations", "KEY=VALUE"),
        ("seed=-1", "seed must be"),
        ("workers=two", "workers must be"),
        ("timeout=0", "timeout must be"),
        ("cache=", "cache must be"),
        ("out=toys.py/below", "cannot write"),
        ("noise=whit", "Did you mean 'white'"),
        ("+method=sstt", "Did you mean 'sst'"),
        ("methods.low.att=2", "Did you mean 'at'"),
        ("methods.lwo.at=2", "Did you mean 'low'"),
        ("methods.low._lable_=x", "Did you mean '_label_'"),
        ("+methods.mine._target_=absent.method", "No module named 'absent'"),
        ("+methods.mine._target_=toys.absent", "no attribute 'absent'"),
        ("+method=stft methods.stft.sigma=-1", "sigma must be"),
        ("+method=tycoon sweep.methods.tycoon.lam=[1.5]", "lam"),
        ("noise=white noise.snr_db=loud", "snr_db"),
        ("metrics.D.weighting=heavy", "weighting"),
        ("signal.duration=-5", "duration"),
        ("signal.beats=absent.csv", "absent.csv"),
        ("only=[lwo]", "Did you mean 'low'"),
        ("reference=absent", "unknown reference"),
        ("~methods.low ~methods.high", "no method"),
        ("~seed", "cannot be removed"),
        ("sweep.seed=[1,2]", "cannot sweep seed"),
        ("sweep.signal.duration=[30,30]", "different values"),
        ("sweep.signal.duration=[30,40] signal.duration=50", "is swept"),
        ("only=[low] methods.high.at=2", "add it to only"),
        ("quoted_metric=D_magnitud", "Did you mean 'D_magnitude'"),
        ("tune.metric=DD", "Did you mean 'D'"),
        ("figure_width=wide", "8.5cm"),
        ("figure_formats=[pfd]", "Did you mean 'pdf'"),
        ("reuse=absent", "manifest.json"),
        ("+methods.mine._file_=absent.m", "absent.m"),
        ("methods.low._requires_=absent_library", "needs absent_library"),
        ("executor=dask", "executor.address"),
        ("-m realizations=1,0", "at least 1"),
    ],
)
def test_a_mistake_gets_one_line_before_any_work(lab, override, said):
    assert lab.run(*override.split()) == 2
    assert said in lab.err
    assert lab.err.count("\n") == 1
    assert not lab.calls
    assert not Path("out").exists()


def test_a_misspelt_or_missing_experiment_lists_the_real_ones(lab):
    assert lab.main("run", "+exp=two_componnet") == 2
    assert "Did you mean 'two_component'" in lab.err
    assert lab.main("run") == 2
    assert "snr_sweep" in lab.err


def test_cfg_job_prints_the_config_and_runs_nothing(lab):
    assert lab.run("--cfg", "job", "noise=white", "noise.snr_db=3", "+method=stft", "~methods.high") == 0
    shown = yaml.safe_load(lab.out)
    assert shown["noise"]["snr_db"] == 3
    assert set(shown["methods"]) == {"low", "stft"}
    assert not lab.calls


def test_multirun_between_overrides_with_odd_paths(lab):
    assert lab.run("seed=1,2", "-m", "out=é (1),a=b", "cache=${c} [2]", "realizations=1") == 0
    first, second = (lab.table("scores", f"é (1),a=b/{job}") for job in (0, 1))
    assert first[0]["value"] != second[0]["value"]
    assert len(list(Path("${c} [2]").rglob("*.npz"))) == 4


def test_list_shows_the_users_configs_beside_ours(lab):
    assert lab.main("list", "--config-dir", "my conf (1)") == 0
    assert {"toy", "two_component_noisy", "stft", "D_magnitude", "white"} <= set(lab.out.split())


def test_check_fails_a_method_that_ignores_its_input(lab):
    assert lab.main("check", "toys.line") == 1
    assert "FAIL" in lab.out


def test_list_and_a_config_error_import_nothing_heavy():
    script = (
        "import sys; from experiments.cli import main; main(['list']); main(['run', '+exp=speed', 'sede=1']);"
        "sys.exit(bool({'numpy', 'scipy', 'numba', 'matplotlib'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], cwd=Path(catalog.__file__).parents[1], check=True)


@pytest.mark.parametrize("name", catalog.files("exp"))
def test_every_published_experiment_is_sound_and_has_a_dvc_stage(name, monkeypatch):
    monkeypatch.setattr(registry, "present", registry.recordings)
    (job,) = overrides.jobs([f"+exp={name}"], multirun=False)
    made = plan.make(config.load(job, []), job, [])
    for variant in made.variants:
        variant.method.with_params({name: values[0] for name, values in variant.candidates.items()}).checked()
    panels = {
        panel.split(":")[0] for rows in made.config["figures"].values() for row in rows for panel in row
    }
    assert panels <= {"signal", *made.config["methods"]}
    pipeline = yaml.safe_load((catalog.CONF.parent / "dvc.yaml").read_text(encoding="utf-8"))
    (stage,) = (each for each in pipeline["stages"].values() if name in each["foreach"])
    assert [path for path in stage["do"]["deps"] if "conf/exp" in path or path == "conf"] == [
        "conf/exp/${item}.yaml"
    ]


def test_a_config_hidden_by_a_built_in_one_is_refused(lab):
    lab.write("my conf (1)/method/stft.yaml", "_target_: toys.line")
    assert lab.run() == 2
    assert "rename it" in lab.err


@pytest.mark.parametrize("name", ["nan", "1e3", "true"])
def test_a_method_may_have_a_name_that_reads_as_a_number(lab, name):
    added = f"+methods.{name}._target_=toys.line"
    assert lab.run("--cfg", "job", added, f"only=[{name}]", f"reference={name}") == 0


def test_a_rival_without_its_library_is_left_out_with_the_install_command(lab, monkeypatch):
    experiment = Path("my conf (1)/exp/toy.yaml")
    experiment.write_text(
        experiment.read_text() + "  acmd: {_target_: baselines.acmd.acmd, _requires_: nil}\n"
    )
    assert lab.run("realizations=1") == 0
    assert 'pip install ".[rivals]"' in lab.out
    assert "not run" in lab.out


def test_regret_needs_one_draw(lab):
    assert lab.main("regret", "+exp=stress") == 2
    assert "realization=17" in lab.err
