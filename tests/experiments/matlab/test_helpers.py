import pytest

from experiments.matlab import MatlabMethod, sources


def names(path):
    return {file.name for file in sources(path)}


def test_helpers_are_followed_by_name_and_through_addpath(write):
    main = write(
        "code/mine.m",
        "% unused is not called\n%{\nunused\n%}\nfunction y = mine(x, fs)\n"
        "addpath(fullfile(fileparts(mfilename('fullpath')), '..', 'lib'));\n"
        "y = near(tools.packed(Thing(x)));",
    )
    write("code/near.m", "y = hidden(far(x))")
    for name in "code/private/hidden", "code/+tools/packed", "code/@Thing/plus", "lib/far", "code/unused":
        write(f"{name}.m", "")
    assert names(main) == {"mine.m", "near.m", "hidden.m", "packed.m", "plus.m", "far.m"}


def test_a_name_made_at_run_time_may_be_any_file(write):
    write("step1.m", "")
    assert names(write("mine.m", "feval(['step' '1'])")) == {"mine.m", "step1.m"}


def test_no_interpreter_gets_the_install_command(write, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("TYCOON_MATLAB", raising=False)
    with pytest.raises(ValueError, match="apt install octave"):
        MatlabMethod(write("mine.m", "function y = mine(x, fs)\ny = x;"))
