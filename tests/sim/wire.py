"""A plain pyvisa client, with commands as the makers' manuals spell them."""

import socket
from functools import cached_property

import numpy as np
import pyvisa

from rfconform_sim import RemoteTransmitter

ANALYZERS = ["keysight", "rs-fsw", "rs-fsv", "rs-fsv3000", "anritsu"]
GENERATORS = ["keysight", "rs", "anritsu"]
NOISE_BANDWIDTH = {"keysight": 1.056, "rs": 1.065, "anritsu": 1.065}
CLEAN = {
    "keysight": ":CORR:SA:GAIN 0;:CORR:CSET:ALL OFF;:CORR:NOIS:FLO OFF",
    "rs": ":CORR:TRAN OFF",
    "anritsu": ":SYST:LANG SCPI;:CORR OFF",
}
RMS = {"keysight": ":DET:TRAC1 AVER;:AVER:TYPE RMS", "rs": ":DET RMS", "anritsu": ":DET RMS"}
ATTENUATION = {"keysight": ":POW:ATT", "rs": ":INP:ATT", "anritsu": ":POW:ATT"}
OVERLOAD = {
    "keysight": (":STAT:QUES:INT:COND?", 16),
    "rs": (":STAT:QUES:POW:COND?", 1),
    "anritsu": (":STAT:ERR?", 2),
}
QUIET = {"transmitter": {"transmitting": False}}


def maker_of(identity):
    return {"R": "rs", "AN": "anritsu"}.get(identity[:2].replace("Ro", "R"), "keysight")


def block(data):
    return f"#{len(str(len(data)))}{len(data)}".encode() + data


def iq_bytes(samples, dtype):
    return np.round(np.asarray(samples, complex).view(float) * 32767).astype(dtype).tobytes()


def wv(samples, rate_hz, rms_db=None, checksum=0):
    data = iq_bytes(samples, "<i2")
    if rms_db is None:
        rms_db = -10 * np.log10(np.mean(np.abs(samples) ** 2))
    peak_db = -20 * np.log10(np.abs(samples).max())
    tags = f"{{TYPE: SMU-WV,{checksum}}}{{CLOCK: {rate_hz}}}{{LEVEL OFFS: {rms_db},{peak_db}}}"
    return f"{tags}{{SAMPLES: {len(samples)}}}{{WAVEFORM-{len(data) + 1}:#".encode() + data + b"}"


def two_tones():
    """5 MHz apart at 20 MS/s."""
    return 0.7 * np.cos(2 * np.pi * np.arange(1024) / 8)


def setup(*carriers, rated_dbm=30.0):
    """Carriers as (centre, bandwidth) in MHz, with equal power."""
    power_dbm = rated_dbm - 10 * np.log10(len(carriers))
    listed = [
        {"center_hz": c * 1e6, "bandwidth_hz": b * 1e6, "power_dbm": power_dbm} for c, b in carriers
    ]
    return {"rated_power_dbm": rated_dbm, "carriers": listed}


def db(power):
    return 10 * np.log10(power)


def linear(level_db):
    return 10 ** (np.asarray(level_db, float) / 10)


def errors(instrument):
    """Drains the queue, and gives the codes."""
    codes = []
    while code := int(instrument.query(":SYST:ERR?").split(",")[0]):
        codes.append(code)
    return codes


def refused(instrument, message):
    instrument.write(message)
    return errors(instrument)


def send(instrument, message):
    assert refused(instrument, message) == [], message


class Lab:
    def __init__(self, sim, stack):
        self.sim, self.bench, self._stack = sim, sim.bench_file(), stack
        self.transmitter = RemoteTransmitter(**self.bench["dut"]["options"])

    def open(self, name, timeout_ms=5000):
        resource = pyvisa.ResourceManager("@py").open_resource(
            self.bench[name]["resource"],
            read_termination="\n",
            write_termination="\n",
            encoding="latin-1",
            timeout=timeout_ms,
            open_timeout=5000,
        )
        link = resource.visalib.sessions[resource.session].interface
        if isinstance(link, socket.socket):
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._stack.callback(resource.close)
        if hasattr(link, "destroy_link"):  # pyvisa-py waits 5 s for this on a closed link
            link.destroy_link = lambda _: 0
        return resource

    def socket(self, name="analyzer"):
        port = int(self.bench[name]["resource"].split("::")[2].removeprefix("hislip0,"))
        return self._stack.enter_context(socket.create_connection(("127.0.0.1", port), 5))

    def events(self, kind):
        return [event.detail for event in self.sim.events if event.kind == kind]

    @cached_property
    def analyzer(self):
        """Cleaned, in single sweep, with the RMS detector."""
        analyzer = self.open("analyzer")
        self.maker = maker_of(analyzer.query("*IDN?"))
        send(analyzer, f"{CLEAN[self.maker]};:DISP:WIND:TRAC:Y:RLEV:OFFS 0;:INIT:CONT OFF")
        send(analyzer, f"{RMS[self.maker]};:FORM REAL,32")
        return analyzer

    @cached_property
    def generator(self):
        generator = self.open("generator")
        self.generator_maker = maker_of(generator.query("*IDN?"))
        if self.generator_maker == "anritsu":
            send(generator, ":SYST:LANG SCPI")
        send(generator, ":POW:OFFS 0")
        return generator

    def sweep(self, start, stop, rbw, time_s=None, points=1001, attenuation=20, also=""):
        analyzer = self.analyzer
        time = f"TIME {time_s}" if time_s else "TIME:AUTO ON"
        reference = "" if self.maker == "keysight" else ";:DISP:WIND:TRAC:Y:RLEV 20"
        send(analyzer, f"{ATTENUATION[self.maker]} {attenuation}{reference}")
        send(
            analyzer, f":FREQ:STAR {start};STOP {stop};:BAND {rbw};:SWE:POIN {points};{time};{also}"
        )
        assert analyzer.query(":INIT;*OPC?") == "1"
        return self.trace()

    def trace(self):
        name = "TRAC1" if self.maker == "anritsu" else "TRACE1"
        return self.analyzer.query_binary_values(
            f":TRAC? {name}", is_big_endian=self.maker != "rs", container=np.array
        ).astype(float)

    def power_dbm(self, start, stop, rbw=30e3, time_s=1.0, points=1001, **settings):
        """In the span, at the analyzer's input."""
        level = self.sweep(start, stop, rbw, time_s, points, **settings)
        step = (stop - start) / (points - 1)
        return db(linear(level).sum() * step / (rbw * NOISE_BANDWIDTH[self.maker]))

    def overloaded(self):
        query, bit = OVERLOAD[self.maker]
        return bool(int(self.analyzer.query(query)) & bit)

    def play_two_tones(self, center_hz, level_dbm):
        generator = self.generator
        if self.generator_maker == "keysight":
            generator.write_raw(
                b':MMEM:DATA "WFM1:tt",' + block(iq_bytes(two_tones(), ">i2")) + b"\n"
            )
            send(generator, ':RAD:ARB:WAV "WFM1:tt";SCL:RATE 20 MHz;:RAD:ARB ON;:OUTP:MOD ON')
        elif self.generator_maker == "rs":
            generator.write_raw(
                b":MMEM:DATA '/var/user/tt.wv'," + block(wv(two_tones(), 20e6)) + b"\n"
            )
            send(generator, ":SOUR1:BB:ARB:WAV:SEL '/var/user/tt.wv';:SOUR1:BB:ARB:STAT ON")
        else:
            pattern = "'{}','{}'".format(*self.bench["generator"]["patterns"]["two_tone"])
            send(generator, f":MMEM1:LOAD:WAV:WMA {pattern};:SOUR1:RAD:ARB:WMA:WAV {pattern}")
            send(generator, ":SOUR1:RAD:ARB ON;:SOUR1:RAD:ARB:WMA:OUTP ON;:OUTP1:MOD ON")
        self.play(center_hz, level_dbm)

    def play(self, center_hz, level_dbm):
        send(self.generator, f":FREQ {center_hz};:POW {level_dbm};:OUTP ON")
