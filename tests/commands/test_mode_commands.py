"""Each command either takes a study's failure modes or refuses them by name."""

import json
import re
from dataclasses import replace

import pytest

import altcore
from altcore.cli import main
from altcore.paths import SAMPLE_DATA

STUDY = str(SAMPLE_DATA / "solar_lighting_modes.toml")


@pytest.mark.parametrize("command", ["plan", "compare", "demonstrate"])
def test_those_that_would_pool_the_modes_refuse(command, capsys):
    assert main([command, STUDY]) == 2
    assert "[[mode]]" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["plan", "compare"])
def test_one_mode_can_be_chosen(command, capsys):
    assert main([command, STUDY, "--mode", "second"]) == 0
    assert "mode 'second' alone" in capsys.readouterr().out


def test_a_plan_for_one_mode_says_what_the_others_take_from_it(tmp_path, capsys):
    command, report = ["plan", STUDY, "--mode", "second"], tmp_path / "plan.html"
    assert main([*command, "--json", "--report", str(report)]) == 0
    alone, together = json.loads(capsys.readouterr().out)["caveats"]
    assert "as if no other took units off the test" in alone
    study = altcore.load_study(STUDY)
    drawn = [altcore.draw_data(study, seed).failures_by_mode["second"] for seed in range(60)]
    said = float(re.search(r"caused ([\d.]+) failures", together)[1])
    assert said == pytest.approx(sum(drawn) / len(drawn), abs=1.5)
    assert "With every mode acting" in report.read_text(encoding="utf-8")
    assert main(command) == 0
    assert "With every mode acting" in capsys.readouterr().out


def test_a_plan_for_one_mode_needs_no_values_for_the_others(tmp_path, capsys):
    study = altcore.load_study(STUDY)
    first, second = study.modes
    altcore.save_study(study.replace(modes=[replace(first, values={}), second]), tmp_path / "study.toml")
    assert main(["plan", str(tmp_path / "study.toml"), "--mode", "second"]) == 0
    assert "Give every mode its values" in capsys.readouterr().out


def test_simulate_runs_them_together(tmp_path, capsys):
    assert main(["simulate", STUDY, "--replications", "20", "--json", "--csv", str(tmp_path / "lives.csv")]) == 0
    found, study = json.loads(capsys.readouterr().out), altcore.load_study(STUDY)
    assert found["life"]["true"] == pytest.approx(altcore.fit(study).life.estimate, rel=1e-4)
    assert "first alone" in (tmp_path / "lives.csv").read_text()
    assert set(altcore.draw_data(study, 1).failures_by_mode) == set(found["modes"])
