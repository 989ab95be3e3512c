"""What is refused before any instrument is touched, and what is only warned of."""

from datetime import date

import pytest

from rfconform.bench.opening import load_bench
from rfconform.errors import InputError
from rfconform.run import preflight
from tests.run.rig import ACLR, HIGH_POWER, INTERMOD, rig

NO_CONTROL = {"dut": None}
CABLES = {"ports": {"ANT1": {"loss": "1 dB"}, "ANT2": {"loss": "3 dB"}}}
TWO_CASES = {"carriers": None, "campaign": {"bands": ["n1", "n3"], "bandwidths": ["20 MHz"]}}


@pytest.mark.parametrize(
    ("scenario", "plan", "bench", "words"),
    [
        ("healthy", {"rated_power": "53 dBm"}, {}, "31.0 dBm into the analyzer"),
        ("healthy", {}, {"analyzer": {"max_input": "7 dBm"}}, "at least 1.0 dB of attenuation"),
        ("high-power", HIGH_POWER, {"paths": {"main": {"loss": "12 dB"}}}, "main would put 34.0"),
        ("healthy", {}, CABLES, "a case names no port"),
        ("healthy", {"campaign": {"ports": ["ant1", "ANT3"]}}, CABLES, "the port ANT3"),
        (
            "healthy",
            {**INTERMOD, "campaign": {"ports": ["ANT1", "ANT2"]}},
            {**CABLES, "generator": {"max_level": "5 dBm"}},
            "needs 6.0 dBm",
        ),
        ("healthy", INTERMOD, {"generator": {"max_level": "2 dBm"}}, "needs 3.0 dBm"),
        ("healthy", INTERMOD, {"generator": None}, "intermod needs a generator"),
        ("healthy", INTERMOD, {"paths": {"interferer": None}}, "the path from the generator"),
        ("healthy", {"decision": "guarded"}, {}, "needs an uncertainty"),
        ("healthy", TWO_CASES, NO_CONTROL, "nothing controls the transmitter"),
        ("high-power", HIGH_POWER, NO_CONTROL, "the switch would move with RF on"),
        ("high-power", HIGH_POWER, {"switch": None}, "no terminal"),
        (
            "healthy",
            {},
            {"dut": {"control": "manual", "plugin": None, "options": None}},
            "no terminal",
        ),
    ],
)
def test_a_refusal_touches_nothing(tmp_path, scenario, plan, bench, words):
    with rig(tmp_path, scenario, plan, bench) as bench, pytest.raises(InputError, match=words):
        bench.run()
    assert bench.sim.clock.messages == 0
    assert not bench.sim.events and not bench.out.exists()


@pytest.mark.parametrize(
    ("generator", "bench", "words"),
    [
        ({"top_frequency": "2150 MHz"}, {}, "at 2152.5 MHz, and the generator reaches only"),
        ({"max_level": "2 dBm"}, {"max_level": None}, "needs 3.0 dBm .* maximum of 2 dBm"),
        ({"model": "anritsu"}, {"patterns": None}, "none is named for modulated"),
    ],
)
def test_an_interferer_that_cannot_be_played_is_refused_with_no_rf_on(
    tmp_path, generator, bench, words
):
    with rig(tmp_path, {"generator": generator}, INTERMOD, {"generator": bench}) as bench:
        with pytest.raises(InputError, match=words):
            bench.run()
        assert bench.sim.clock.messages and not bench.events("rf_on")


def test_a_level_just_at_the_maximum_is_allowed(tmp_path):
    with rig(tmp_path, plan=ACLR, bench={"analyzer": {"max_input": "8 dBm"}}) as bench:
        assert bench.run().results.verdict == "PASS"


def test_what_has_expired_is_a_warning_from_the_day_after(tmp_path):
    loss = "# expires: 2020-03-31\nfrequency (MHz),loss (dB)\n0.009,22\n13000,22\n"
    (tmp_path / "main.csv").write_text(loss, encoding="utf-8")
    keys = {"analyzer": {"calibration_due": "2020-03-31"}, "paths": {"main": {"loss": "main.csv"}}}
    with rig(tmp_path, plan=ACLR, bench=keys) as bench:
        results = bench.run().results
    assert results.verdict == "PASS"
    assert results.warnings == [
        "The analyzer's calibration was due on 2020-03-31.",
        "The loss file of the path main expired on 2020-03-31. Calibrate it again.",
    ]
    assert preflight.expired(load_bench(bench.bench), date(2020, 3, 31)) == []
