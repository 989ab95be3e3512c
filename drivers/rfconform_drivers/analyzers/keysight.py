"""Keysight (Agilent) X-Series signal analyzers: CXA, EXA, MXA, PXA and UXA."""

import re

from rfconform.bench.roles import AnalyzerAbilities, Capture
from rfconform_drivers import scpi
from rfconform_drivers.analyzers import iq_options
from rfconform_drivers.analyzers.base import Commands, Flags, ScpiAnalyzer
from rfconform_drivers.instrument import RESET_S
from rfconform_drivers.session import Refused

_E24_LOWER = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30)
_E24_UPPER = (33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91)
_RBWS_HZ = (
    *(step * 10**decade / 10 for decade in range(6) for step in _E24_LOWER + _E24_UPPER),
    *(step * 1e5 for step in _E24_LOWER),
    *(4e6, 5e6, 6e6, 8e6),
)
_TOP_GHZ = {"503": 3.6, "507": 7, "508": 8.4, "513": 13.6, "526": 26.5, "532": 32, "544": 44}
_ALIGN_S = 600.0
_IQ_OPTIONS = {10e6: "", 25e6: "B25", 40e6: "B40", 85e6: "B85", 125e6: "B1A", 160e6: "B1X"}
_CALIBRATION = ":STAT:QUES:CAL:COND?"
_NEEDED = 1 << 12 | 1 << 14  # of that register; any other bit is a failure, or a skipped part
_NOT_A_LOCK = 1 << 0 | 1 << 9  # of the frequency register: its own source, and demodulation
_NOISE_AND_TOI_DBM = {"N900": (-145.5, 13), "N901": (-147.5, 17), "N902": (-151.5, 20)}


class XSeries(ScpiAnalyzer):
    models = r"(Keysight|Agilent).*,N90[0-4]\d[AB]"
    noise_bandwidth_ratio = 1.056
    # Its conditions, and their ends (1000 more), are queued too. The registers tell of them.
    notices = r"overload|^\s*\+?1\d{3},|^\s*\+?\d+,.*align.*(required|skipped)"
    commands = Commands(
        reference_level=":DISP:WIND:TRAC:Y:RLEV",
        attenuation=":POW:ATT",
        preamp=":POW:GAIN:STAT",
        detector=":DET:TRAC1",
        rms="AVER",  # with :AVER:TYPE RMS
        vbw=":BAND:VID",
        trace=":TRAC? TRACE1",
        # It measures alike at any reference level, so this keeps clear of every model's limit.
        most_reference_dbm=20.0,
        most_mixer_dbm=-10.0,
        preamp_gain_db=40.0,
        status=(
            ":STAT:QUES:INT:COND?",
            ":STAT:QUES:INT:EVEN?",
            ":STAT:QUES:INT:UNC:COND?",  # its summary bit shows only a change since *CLS
            _CALIBRATION,
            ":STAT:QUES:FREQ:COND?",
            ":STAT:QUES:FREQ:EVEN?",
        ),
        optional_status=(
            ":STAT:QUES:CAL:SKIP:COND?",  # these two have such summary bits too
            ":STAT:QUES:CAL:EXT:FAIL:COND?",
            ":STAT:QUES:TEMP:COND?",
        ),
        unchanged={
            ":AVER:TYPE?": "RMS",
            ":TRAC:TYPE?": "WRIT",
            ":INIT:CONT?": 0,
            ":SWE:TYPE?": "SWE",
            ":UNIT:POW?": "DBM",
            ":DISP:WIND:TRAC:Y:RLEV:OFFS?": 0,
            ":CORR:SA:GAIN?": 0,
        },
    )
    _alignment: str | None = None
    _alert: str | None = None

    def reset(self) -> None:
        self.link.send(":INST:SEL SA", "*RST", ":CONF:SAN", wait_s=3 * RESET_S)
        if self._alignment is None:
            self._alert = self.link.try_ask(":CAL:AUTO:ALER?")
            (self._alignment,) = self.link.ask(":CAL:AUTO?")
        self.link.send(":DISP:ENAB OFF", ":CAL:AUTO OFF")  # an alignment stalls it: see align()
        if self._alert:
            self.link.send(":CAL:AUTO:ALER TTEM")  # due as soon as its accuracy needs it

    def align(self) -> None:
        self.link.ask("*CAL?", wait_s=_ALIGN_S)  # the registers tell how it went

    def configure(self) -> None:
        self.link.send(
            ":INIT:CONT OFF",
            ":FORM REAL,32",
            ":FORM:BORD SWAP",
            ":UNIT:POW DBM",
            ":AVER:TYPE RMS",
            ":TRAC:TYPE WRIT",
            ":SWE:TYPE SWE",  # an FFT sweep ignores the sweep time
            ":POW:ATT 10",  # no longer automatic
            ":BAND:SHAP GAUS",
            ":BAND:TYPE DB3",
            ":DISP:WIND:TRAC:Y:RLEV:OFFS 0",
            ":CORR:SA:GAIN 0",  # this and the corrections outlive a reset
        )
        for correction in (":CORR:CSET:ALL", ":CORR:NOIS:FLO"):
            self.try_hold(correction, 0)
        self.link.try_send(":POW:GAIN:BAND FULL")  # refused without a full-range preamplifier

    def find_abilities(self) -> AnalyzerAbilities:
        options = scpi.options(self.link.query("*OPT?"))
        (preset_stop,) = self.link.ask(":FREQ:STOP?")
        family = self.link.identity.model[:4].upper()
        tops_hz = [ghz * 1e9 for option, ghz in _TOP_GHZ.items() if option in options]
        if family == "N900" and "503" in options:
            tops_hz = [3e9]
        points = next((n for n in (100001, 40001) if self.takes(":SWE:POIN", n)), 20001)
        step_db = 2 if self.takes(":POW:ATT", 12) else 10  # an EXA needs option FSA
        most_db = {"N900": 50, "N901": 60}.get(family, 70)
        noise_dbm_hz, toi_dbm = _NOISE_AND_TOI_DBM.get(family, (-152.5, 22))
        return AnalyzerAbilities(
            max_hz=max(tops_hz, default=scpi.number(preset_stop)),
            rbws_hz=_RBWS_HZ,
            points=range(101, points + 1),
            attenuations_db=range(0, most_db + 1, step_db),
            ac_coupled_below_hz=10e6,
            has_zero_span=True,
            has_preamp=any(re.fullmatch(r"P\d\d", option) for option in options),
            noise_dbm_hz=noise_dbm_hz,
            toi_dbm=toi_dbm,
        )

    def flags(self, *registers: int) -> Flags:
        now, latched, uncalibrated, alignment, lock, lock_latched, skipped, failed, heat = registers
        return Flags(
            overloaded=bool((now | latched) & (1 << 4 | 1 << 5)),
            uncalibrated=bool(now & 1 << 3 or uncalibrated & 1 or heat & 1 << 1),
            stale=bool(now & 1 << 12),
            alignment_due=bool(alignment & _NEEDED),
            alignment_failed=bool(alignment & ~_NEEDED or skipped or failed),
            unlocked=bool((lock | lock_latched) & ~_NOT_A_LOCK or heat & 1),  # 1: a cold oven
        )

    def record(
        self, center_hz: float, bandwidth_hz: float, duration_s: float, attenuation_db: float
    ) -> Capture:
        """Older firmware refuses :WAV:SRAT, and answers its query with the IF bandwidth."""
        try:
            self.link.send(":INST:SEL BASIC", wait_s=3 * RESET_S)
        except Refused as refusal:
            raise iq_options.missing(self, refusal, "its I/Q Analyzer (Basic) mode") from refusal
        self.link.send(":CONF:WAV", ":INIT:CONT OFF", wait_s=RESET_S)
        self.link.try_send(":WAV:DIF:FILT:TYPE FLAT")  # the Gaussian one needs far more samples
        width_hz = iq_options.set_widest(self, ":WAV:DIF:BAND", bandwidth_hz, _IQ_OPTIONS)
        narrowed_hz = iq_options.narrowed_hz(self, width_hz, bandwidth_hz, _IQ_OPTIONS)
        self.link.send(
            f":POW:ATT {attenuation_db:g}",
            f":FREQ:CENT {center_hz:.13g}",
            f":WAV:SWE:TIME {duration_s:.9g}",
        )
        self.confirm({":FREQ:CENT?": center_hz})
        once = "*CLS", ":FORM ASC", ":INIT:WAV", "*OPC?", ":FETC:WAV1?"
        _, scalars = self.link.ask(*once, wait_s=duration_s + RESET_S)
        sample_s = scpi.number(scalars.partition(",")[0])
        if not 0 < sample_s < duration_s:
            raise self.fault(f"gave a sample time of {sample_s:g} s", "check its I/Q Analyzer mode")
        self.link.send(":FORM REAL,32", ":FORM:BORD SWAP")
        samples = self.read_samples(":FETC:WAV0?", round(duration_s / sample_s))
        return Capture(samples, 1 / sample_s, self.read_flags().overloaded, narrowed_hz)

    def restore(self) -> None:
        alert = [f":CAL:AUTO:ALER {self._alert}"] if self._alert else []
        due, *_ = self.link.ask(_CALIBRATION, ":DISP:ENAB ON", *alert)
        wait_s = RESET_S if scpi.same(due, 0) else _ALIGN_S  # it first does what is due
        self.link.ask(f":CAL:AUTO {self._alignment or 'ON'}", "*OPC?", wait_s=wait_s)
