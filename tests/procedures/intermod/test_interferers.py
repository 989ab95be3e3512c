from dataclasses import replace

import pytest

from rfconform.formats.loss import Loss
from rfconform.plan.load import load_plan
from rfconform.procedures.intermod.interferers import missing_interferer
from rfconform.procedures.intermod.procedure import PROCEDURE
from tests.emissions.analyzer import CARRIER, spectrum

REQUIREMENTS = load_plan("demo").cases[0].requirements
CABLE, AMPLIFIER = Loss((), (3.0,)), Loss((), (-10.0,))


def last_of(kind):
    rule = replace(REQUIREMENTS.rules["intermod"], kinds=(kind,))
    return PROCEDURE.interferers(replace(REQUIREMENTS, rules={"intermod": rule}))[-1]


def played(kind, *feeds):
    signals = last_of(kind).signals(feeds)
    return [(s.frequency_hz / 1e6, s.level_dbm, s.waveform and s.waveform.name) for s in signals]


def test_the_port_sees_30_db_under_rated_power():
    assert played("modulated", CABLE) == [(2162.5, 3, "modulated")]
    assert played("modulated", AMPLIFIER, CABLE) == [(2162.5, -10, "modulated")]


def test_two_tones_have_that_level_in_all():
    assert played("two_tone", CABLE) == [(2162.5, 3, "two_tone")]
    assert played("two_tone", CABLE, AMPLIFIER) == [(2160, -0.01, None), (2165, -13.01, None)]


def test_dual_has_it_on_each_side():
    assert played("dual", CABLE) == [(2140, 6.01, "dual_45000")]
    assert played("dual", CABLE, AMPLIFIER) == [
        (2117.5, 3, "modulated"),
        (2162.5, -10, "modulated"),
    ]


@pytest.mark.parametrize(
    ("kind", "signal", "seen"),
    [
        ("modulated", {"blocks": [(2160.25e6, 2164.75e6, -10)]}, True),
        ("modulated", {}, False),
        ("modulated", {"tones": [(2162.5e6, 0)]}, False),
        ("modulated", {"blocks": [(2162.25e6, 2166.75e6, -10)]}, False),
        ("two_tone", {"tones": [(2160e6, -13), (2165e6, -13)]}, True),
        ("two_tone", {"tones": [(2160e6, -13)]}, False),
    ],
)
def test_all_of_the_interferer_must_show_at_the_analyzer(kind, signal, seen):
    before, now = (spectrum(2155e6, 2170e6, 300e3, floor_dbm_hz=-95, **s) for s in ({}, signal))
    problem = missing_interferer(last_of(kind), 2162.5e6, before, now, [CARRIER])
    assert (problem is None) == seen
