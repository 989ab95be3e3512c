import numpy as np
import pytest

from rfconform.analysis.spectrum import to_db
from tests.emissions.analyzer import route, spectrum


@pytest.mark.parametrize("offset_hz", [0, 3e3, 7.5e3, 11e3])
@pytest.mark.parametrize("per_rbw", [2, 4, 10])
def test_a_tone_reads_the_same_wherever_it_falls_between_bins(offset_hz, per_rbw):
    swept = spectrum(2e9, 2.001e9, 30e3, per_rbw=per_rbw, tones=[(2.0005e9 + offset_hz, -20)])
    assert to_db(swept.band_mw(2.0004e9, 2.0006e9)) == pytest.approx(-20, abs=0.005)


@pytest.mark.parametrize("width_hz", [1e3, 37e3, 100e3, 777e3])
def test_noise_reads_its_density_times_the_width_with_end_bins_in_part(width_hz):
    swept = spectrum(2e9, 2.001e9, 30e3, floor_dbm_hz=-100)
    read_dbm = to_db(swept.band_mw(2.00011e9, 2.00011e9 + width_hz))
    assert read_dbm == pytest.approx(-100 + 10 * np.log10(width_hz), abs=0.001)


def test_the_loss_is_applied_at_each_frequency():
    sloping = route({2e9: 30.0, 2.01e9: 40.0})
    swept = spectrum(2e9, 2.01e9, 30e3, through=sloping, tones=[(2.002e9, -50), (2.009e9, -50)])
    read_dbm = to_db(swept.band_mw([2.0015e9, 2.0085e9], [2.0025e9, 2.0095e9]))
    assert read_dbm == pytest.approx([-18, -11], abs=0.005)
    assert swept.settings_at(2.005e9).loss_db == 35
