"""A schedule keeps its dates when an edit gives the table another origin or step."""

import json
import pickle
from datetime import datetime, timedelta

import pytest

import dtpbench
from dtpbench.cli import main

TABLE = "task,duration,resource,after,earliest\nmix,30min,cook,,{}\nbake,1h,oven,mix,\n"
NINE = datetime(2027, 3, 1, 9)


@pytest.fixture
def table(tmp_path):
    def save(earliest):
        (path := tmp_path / "tasks.csv").write_text(TABLE.format(earliest))
        return str(path)

    return save


def test_a_later_start_is_a_move(table):
    old = dtpbench.minimize(dtpbench.read(table("2027-03-01 09:00"))).model
    delayed = dtpbench.read(table("2027-03-01 09:20"))
    for model in (old, old.copy(), pickle.loads(pickle.dumps(old))):
        assert dtpbench.replan(delayed, model).shifts == {"mix": 20, "bake": 20}
    assert dtpbench.verify(delayed, old)
    assert dtpbench.verify(delayed, dict(old)) == []


@pytest.mark.parametrize("earliest", ["2027-03-01 08:00", "2027-03-01 08:00:30"])
def test_an_earlier_start_or_a_finer_step_is_none(table, earliest):
    old = dtpbench.minimize(dtpbench.read(table("2027-03-01 09:00"))).model
    looser = dtpbench.read(table(earliest))
    mended = dtpbench.replan(looser, old, now=NINE + timedelta(minutes=10))
    assert (mended.status, mended.moved) == ("optimal", [])
    for model in (old, mended.model):
        assert dtpbench.schedule(looser, model)["start"][0] == NINE
    held = dtpbench.windows(looser, old, hold=["makespan"])
    assert looser.time_at(held["mix.start"][1]) == NINE


def test_zoned_and_naive_schedules_do_not_mix(table):
    old = dtpbench.minimize(dtpbench.read(table("2027-03-01 09:00"))).model
    zoned = dtpbench.read(table("2027-03-01 09:00"), origin="2027-03-01 09:00 Europe/Rome")
    with pytest.raises(dtpbench.InputError, match="do not mix"):
        dtpbench.replan(zoned, old)


@pytest.mark.parametrize("day", ["2027-03-01 ", ""])
def test_json_keeps_its_times_too(table, day, tmp_path, capsys):
    main(["minimize", table(f"{day}09:00"), "--json"])
    (saved := tmp_path / "plan.json").write_text(capsys.readouterr().out)
    codes = [main(["verify", table(day + at), str(saved)]) for at in ("08:00", "09:00", "09:20")]
    assert codes == [0, 0, 1]
    saved.write_text(json.dumps(json.loads(saved.read_text()) | {"clock": {"origin": 5}}))
    assert main(["verify", table(f"{day}09:00"), str(saved)]) == 2
