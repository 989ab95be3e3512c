"""The yardstick: a plain pyvisa script of the kind that labs write, for Keysight instruments.

It sweeps every spurious range at the notice's bandwidth, gives every measurement band one frame,
and averages those near the carrier to σ = 0.1 dB. It is given the limits and the interferer ready
made, sends one message for each sweep's settings, and checks neither the carrier nor the
attenuation.
"""

import math
import socket

import numpy as np
import pyvisa

FRAME_S = 0.01
SAMPLES = 1900  # σ = 0.1 dB
NEAR_RBW_HZ = 30e3
MOST_POINTS = 40001


def open_instrument(resource):
    instrument = pyvisa.ResourceManager("@py").open_resource(
        resource, read_termination="\n", write_termination="\n", timeout=60_000
    )
    link = instrument.visalib.sessions[instrument.session].interface
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return instrument


def worst_dbm(analyzer, low_hz, high_hz, width_hz, rbw_hz, samples=0):
    """The most power in any band of this width."""
    span_hz = high_hz - low_hz
    points = min(max(math.ceil(2 * span_hz / rbw_hz) + 1, 1001), MOST_POINTS)
    time_s = max(samples / rbw_hz, FRAME_S) * span_hz / width_hz
    timing = f":SWE:TIME {time_s:.6f}" if time_s > span_hz / rbw_hz**2 else ":SWE:TIME:AUTO ON"
    analyzer.query(
        f":FREQ:CENT {(low_hz + high_hz) / 2};:FREQ:SPAN {span_hz};:FREQ:STAR {low_hz};"
        f":FREQ:STOP {high_hz};:BAND:RES {rbw_hz};:BAND:VID {3 * rbw_hz};:SWE:POIN {points};"
        f"{timing};:INIT:IMM;*OPC?"
    )
    level_dbm = analyzer.query_binary_values(":TRAC? TRACE1", "f", container=np.array)
    if rbw_hz >= width_hz:
        return float(level_dbm.max())
    step_hz = span_hz / (points - 1)
    bins = min(round(width_hz / step_hz), points)
    sums = np.convolve(10 ** (level_dbm / 10.0), np.ones(bins), "valid")
    return 10 * math.log10(sums.max() * step_hz / (1.056 * rbw_hz))


def one_pass(analyzer, requirements):
    readings = []
    for band in (*requirements.transmitter.carriers, *requirements.channels):
        readings.append(worst_dbm(analyzer, *band.span_hz, band.bandwidth_hz, 100e3, SAMPLES))
    for mask in requirements.masks:
        width_hz = mask.bandwidth_hz
        near = (min(NEAR_RBW_HZ, width_hz / 3), SAMPLES)
        settings = near if mask.test == "oob" else (min(width_hz, 1e6), 0)
        readings.append(worst_dbm(analyzer, *mask.span_hz, width_hz, *settings))
    return readings


def run(bench, requirements, waveform):
    """The readings of every pass, at the analyzer's input."""
    analyzer = open_instrument(bench["analyzer"]["resource"])
    analyzer.query(
        "*RST;:INIT:CONT OFF;:FORM REAL,32;:FORM:BORD SWAP;:AVER:TYPE RMS;:DET:TRAC1 AVER;"
        ":SWE:TYPE SWE;:INP:COUP DC;:POW:ATT 20;:CORR:SA:GAIN 0;:CORR:CSET:ALL OFF;"
        ":CORR:NOIS:FLO OFF;*OPC?"
    )
    passes = [one_pass(analyzer, requirements)]
    if rule := requirements.rules.get("intermod"):
        generator = open_instrument(bench["generator"]["resource"])
        words = np.round(32767 * waveform.samples.view(np.float32)).astype(np.int16)
        generator.query("*RST;:POW:OFFS 0;*OPC?")
        generator.write_binary_values(':MMEM:DATA "WFM1:NR",', words, "h", is_big_endian=True)
        level_dbm = requirements.transmitter.rated_power_dbm + rule.level_dbc + 3
        generator.query(
            f':RAD:ARB:WAV "WFM1:NR";:RAD:ARB:SCL:RATE {waveform.sample_rate_hz};'
            f":RAD:ARB:STAT ON;:OUTP:MOD ON;:POW {level_dbm};*OPC?"
        )
        for position in rule.positions:
            generator.query(f":FREQ {position.center_hz};:OUTP ON;*OPC?")
            passes.append(one_pass(analyzer, requirements))
            generator.query(":OUTP OFF;*OPC?")
        generator.close()
    analyzer.close()
    return passes
