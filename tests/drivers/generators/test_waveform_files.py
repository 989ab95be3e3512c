import numpy as np
import pytest

from rfconform.bench.roles import InstrumentError, Waveform
from rfconform_drivers.generators.base import to_int16
from rfconform_drivers.generators.rohde_schwarz import wv_file


def test_the_tags_of_a_half_scale_cosine():
    samples = (0.5 * np.cos(2 * np.pi * 8 * np.arange(1024) / 1024)).astype(np.complex64)
    tags, _, rest = wv_file(Waveform("cosine", samples, 7.68e6)).partition(b"{WAVEFORM-4097:#")
    offsets = tags.split(b"LEVEL OFFS: ")[1].split(b"}")[0].split(b",")
    assert [float(db) for db in offsets] == pytest.approx([9.0309, 6.0206], abs=1e-3)
    assert tags.startswith(b"{TYPE: SMU-WV,0}") and len(rest) == 4097 and rest.endswith(b"}")


def test_rswaveform_loads_the_file(tmp_path):
    import RsWaveform

    random = np.random.default_rng(3)
    samples = random.uniform(0, 1, 2000) * np.exp(2j * np.pi * random.uniform(size=2000))
    path = tmp_path / "noise.wv"
    path.write_bytes(wv_file(Waveform("noise", samples.astype(np.complex64), 122.88e6)))
    loaded = RsWaveform.RsWaveform(file=str(path))
    assert loaded.meta[0]["clock"] == 122.88e6
    assert np.abs(loaded.data[0] - samples).max() < 1e-3  # it reads through 16-bit floats


@pytest.mark.parametrize(("count", "length"), [(7, 84), (61, 244), (62, 124), (76800, 76800)])
def test_length_rules_are_met_by_whole_repeats(count, length):
    samples = np.linspace(0.1, 1, count).astype(np.complex64)
    pairs = to_int16(Waveform("ramp", samples, 1e6), least=60, multiple=4)
    assert len(pairs) == length
    assert np.abs(pairs[:, 0] / 32767 - np.resize(samples.real, length)).max() < 2e-5


@pytest.mark.parametrize("samples", [[], [0, 0], [1 + 1j], [np.nan]])
def test_unplayable_samples_are_refused(samples):
    with pytest.raises(InstrumentError, match="Remedy"):
        to_int16(Waveform("bad", np.array(samples, np.complex64), 1e6), 60, 4)
