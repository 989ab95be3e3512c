"""Every driver passes the contract on its own dialect, and the contract can fail."""

from dataclasses import replace

import pytest

from rfconform_drivers import contract
from rfconform_drivers.analyzers.keysight import XSeries
from rfconform_drivers.generators.keysight import Mxg
from tests.drivers.simulated import ANALYZERS, DRIVERS, GENERATORS, SILENT, TRANSPORTS, driven

DIALECTS = [
    *(("analyzer", model) for model in ANALYZERS),
    *(("generator", model) for model in GENERATORS),
    ("sensor", "keysight"),
    ("sensor", "rs"),
    ("sensor", "rs-nrp-z"),
]
BY_MAKER = {
    "analyzer": {
        "keysight": "keysight-x-series",
        "rs-fsw": "rs-fsw",
        "anritsu": "anritsu-signal-analyzer",
    },
    "generator": {"keysight": "keysight-mxg", "rs": "rs-smw", "anritsu": "anritsu-mg3710"},
    "sensor": {"keysight": "keysight-sensor", "rs": "rs-nrp"},
}


def failed(findings):
    return {finding.name: finding.detail for finding in findings if not finding.passed}


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize(("role", "model"), DIALECTS)
def test_each_driver_on_each_transport(role, model, transport):
    with driven(role, SILENT, transport=transport, **{role: model}) as (sim, driver):
        findings = contract.run(driver, rf_on=True)
        driver.close()
        assert len(findings) >= 4 and failed(findings) == {}
        assert sim.errors == {} and not sim.rf_on


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_the_switch(transport):
    with driven("switch", "switched", transport=transport) as (sim, switch):
        settings = [
            path["switch"] for path in sim.bench_file()["paths"].values() if "switch" in path
        ]
        assert failed(contract.run(switch)) == {}
        assert not [event for event in sim.events if event.kind == "switched"]
        assert failed(contract.check_switch(switch, settings)) == {}
        sim.inject("stuck")
        assert list(failed(contract.check_switch(switch, settings[:1]))) == [
            f"the switch can be set to {settings[0]}"
        ]
        assert sim.errors == {}


def test_no_rf_unless_asked_for():
    with driven("generator") as (sim, generator):
        assert failed(contract.run(generator)) == {}
        assert not [e for e in sim.events if (e.kind, e.instrument) == ("rf_on", "generator")]


@pytest.mark.parametrize(
    ("role", "driver", "dialect"),
    [
        (role, driver, dialect)
        for role, drivers in BY_MAKER.items()
        for maker, driver in drivers.items()
        for dialect in drivers
        if dialect != maker
    ],
)
def test_a_driver_fails_on_another_makers_dialect(impatient, role, driver, dialect):
    options = {"driver": DRIVERS[driver], "bench": {"timeout_s": 0.1}, role: dialect}
    with driven(role, SILENT, **options) as (sim, instrument):
        assert failed(contract.run(instrument, rf_on=True)).keys() & {
            "the driver can set up the instrument",
            "the generator can output a CW signal",
        }
        assert not sim.rf_on


class LogAveraging(XSeries):
    commands = replace(XSeries.commands, unchanged={})

    def configure(self):
        super().configure()
        self.link.send(":AVER:TYPE LOG")


class VoltageAveraging(LogAveraging):
    def configure(self):
        super().configure()
        self.link.send(":AVER:TYPE SCAL")


class SampleForPeak(XSeries):
    commands = replace(XSeries.commands, peak="SAMP")


class ShiftedAxis(XSeries):
    def frequencies(self, sweep):
        return super().frequencies(sweep) + sweep.rbw_hz


class Crashing(XSeries):
    def flags(self):
        pass


@pytest.mark.parametrize(
    ("driver", "finding"),
    [
        (LogAveraging, "power averaging is used, not log or voltage averaging"),
        (VoltageAveraging, "power averaging is used, not log or voltage averaging"),
        (SampleForPeak, "the peak detector reads noise higher than the RMS detector"),
        (ShiftedAxis, "the trace points are evenly spaced from start to stop"),
        (Crashing, "the settings read back as they were set"),
    ],
)
def test_a_faulty_analyzer_driver_fails(driver, finding):
    with driven("analyzer", SILENT, driver=driver) as (_, analyzer):
        assert finding in failed(contract.check_analyzer(analyzer))


def test_a_generator_driver_that_verifies_anything_fails():
    class Trusting(Mxg):
        def verify(self):
            pass

    with driven("generator", driver=Trusting) as (_, generator):
        found = failed(contract.check_generator(generator, rf_on=True))
    assert "reported no error" in found["the driver does not confirm a signal while RF is off"]
    assert "still confirmed the signal" in found["the generator can output a CW signal"]
