import signal

import pytest

import dtpbench
from dtpbench.generators import random_jobshop
from dtpbench.planning import interrupts


def test_a_second_ctrl_c_stops_a_loop(monkeypatch, capsys):
    monkeypatch.setattr(interrupts, "_last_press", -1e9)
    monkeypatch.setattr(interrupts, "_SECONDS_FOR_A_SECOND", 600)

    def pressed():
        shop = random_jobshop(4, 4)
        return dtpbench.minimize(shop, on_improvement=lambda _: signal.raise_signal(signal.SIGINT))

    assert pressed().reason == "interrupted"
    assert "press it again" in capsys.readouterr().err
    with pytest.raises(KeyboardInterrupt):
        pressed()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_callback_may_stop_every_search_of_a_loop():
    def stop(_):
        raise KeyboardInterrupt

    for _ in range(3):
        assert dtpbench.minimize(random_jobshop(4, 4), on_improvement=stop).status == "feasible"
