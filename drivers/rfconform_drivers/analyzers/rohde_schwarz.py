"""Rohde & Schwarz FSW, FSV/FSVA and FSV3000/FSVA3000 signal analyzers."""

import contextlib
import csv
import math
import re
from dataclasses import replace
from typing import ClassVar

import numpy as np

from rfconform.bench.roles import AnalyzerAbilities, Capture, Floats, InstrumentError, Sweep
from rfconform_drivers import scpi
from rfconform_drivers.analyzers import iq_options
from rfconform_drivers.analyzers.base import Commands, Flags, ScpiAnalyzer
from rfconform_drivers.instrument import RESET_S

_RBWS_HZ = (*(step * 10.0**decade for decade in range(7) for step in (1, 2, 3, 5)), 10e6)
_TOP_GHZ = {13: 13.6, 26: 26.5, 43: 43.5}  # otherwise the number in the model's name
_STATUS = (
    ":STAT:QUES:POW:COND?",
    ":STAT:QUES:POW:EVEN?",
    ":STAT:QUES:COND?",
    ":STAT:QUES:FREQ:COND?",  # its summary bit may show only a change since *CLS
)
_USABLE = 0.8  # of the sample rate, up to what the unit's options allow


class Fsw(ScpiAnalyzer):
    models = r"Rohde.*,FSW-?\d+"
    commands = Commands(
        reference_level=":DISP:TRAC:Y:RLEV",
        attenuation=":INP:ATT",
        preamp=":INP:GAIN:STAT",
        detector=":DET",
        rms="RMS",
        vbw=":BAND:VID",
        trace=":TRAC? TRACE1",  # always little-endian: there is no :FORM:BORD
        status=(*_STATUS, ":STAT:QUES:TIME:COND?"),
        settle=("*WAI",),  # it may put off a setting until the message ends
        unchanged={
            ":DISP:TRAC1:MODE?": "WRIT",
            ":INIT:CONT?": 0,
            ":UNIT:POW?": "DBM",
            ":DISP:TRAC:Y:RLEV:OFFS?": 0,
        },
    )
    most_points: ClassVar[int] = 100001
    most_attenuation_db: ClassVar[int] = 79
    open_iq: ClassVar[str] = ":INST:CRE IQ,'rfconform'"
    iq_widths: ClassVar[iq_options.Options] = {
        10e6: "",
        28e6: "B28",
        40e6: "B40",
        80e6: "B80",
        160e6: "B160",
    }

    def reset(self) -> None:
        self.link.try_send(":SYST:LANG 'SCPI'")  # it may have been left emulating another maker
        self.link.send("*RST", "*WAI", ":SYST:DISP:UPD OFF", wait_s=RESET_S)

    def configure(self) -> None:
        self.link.send(
            ":INIT:CONT OFF",
            ":FORM REAL,32",
            ":UNIT:POW DBM",
            ":AVER:TYPE POW",
            ":DISP:TRAC1:MODE WRIT",
            ":SWE:COUN 1",
            ":BWID:TYPE NORM",
            ":INP:ATT:AUTO OFF",
            ":INP:IMP 50",
            ":DISP:TRAC:Y:RLEV:OFFS 0",
        )
        self.try_hold(":SWE:TYPE", "SWE")
        self.try_hold(":DISP:TRAC:X:SPAC", "LIN")
        transducers = self._transducers()
        for name in transducers or ():  # :CORR:TRAN acts on the selected one alone
            self.link.send(f":CORR:TRAN:SEL {name}", "*WAI", ":CORR:TRAN OFF", "*WAI")
            self.confirm({":CORR:TRAN?": 0})
        if transducers != []:
            self.try_hold(":CORR:TRAN", 0)
        for correction in (":CORR:FRES:USER:STAT", ":POW:NCOR"):
            self.try_hold(correction, 0)

    def _transducers(self) -> list[str] | None:
        """The quoted names of those that may be on. None if the analyzer does not tell."""
        stored = self.link.try_ask(":CORR:TRAN:CAT?")  # two totals, then each size and name
        names = [re.sub(r"(?i)\.TDF$", "", name) for name in _fields(stored or "")[3::2]]
        quoted = []
        for name in names:
            with contextlib.suppress(InstrumentError):  # such as a name in Japanese
                quoted.append(scpi.quoted(name))
        if stored is not None and len(quoted) == len(names):
            return quoted
        if (active := self.link.try_ask(":CORR:TRAN:ACT?")) is not None:
            return quoted + [scpi.quoted(name) for name in _fields(active) if name]
        self.warn(
            "does not let all of its transducer factors be checked, so one may shift its readings",
            "check on its screen that no transducer is on",
        )
        return quoted or None

    def find_abilities(self) -> AnalyzerAbilities:
        options = scpi.options(self.link.query("*OPT?"))
        model = self.link.identity.model.upper()
        if number := re.search(r"(\d\d?)(-?N)?$", model):
            max_hz = _TOP_GHZ.get(int(number[1]), int(number[1])) * 1e9
        else:
            max_hz = scpi.number(self.link.ask(":FREQ:STOP?")[0])  # a reset gives the full span
        typical = {"FSW": (-153.5, 25.0), "FSVA": (-150.5, 20.0)}
        noise_dbm_hz, toi_dbm = typical.get(model.rstrip("-0123456789"), (-148.5, 16.0))
        step_db = 1 if self.takes(":INP:ATT", 11) else 5
        return AnalyzerAbilities(
            max_hz=max_hz,
            rbws_hz=_RBWS_HZ,
            points=range(101, self.most_points + 1),
            attenuations_db=range(0, self.most_attenuation_db + 1, step_db),
            ac_coupled_below_hz=10e6,
            has_zero_span=True,
            has_preamp=bool(options & {"B22", "B24"}),
            noise_dbm_hz=noise_dbm_hz,
            toi_dbm=toi_dbm,
        )

    def flags(self, *registers: int) -> Flags:
        now, latched, summary, frequency, *time = registers
        overloads = 1 << 0 | 1 << 2 | 1 << 3  # RF, IF, and the input's protection
        unaligned = summary & (1 << 8 | 1 << 4)  # UNCAL, or its temperature is in doubt
        too_fast = summary & 1 << 2 or any(register & 1 << 1 for register in time)
        return Flags(
            overloaded=bool((now | latched) & overloads),
            uncalibrated=bool(unaligned or too_fast),
            unlocked=bool(summary & 1 << 5 or frequency),
        )

    def frequencies(self, sweep: Sweep) -> Floats:
        """Each point covers span / points. An axis from start to stop only labels those bins."""
        bin_hz = (sweep.stop_hz - sweep.start_hz) / sweep.points
        return sweep.start_hz + (np.arange(sweep.points, dtype=np.float64) + 0.5) * bin_hz

    def record(
        self, center_hz: float, bandwidth_hz: float, duration_s: float, attenuation_db: float
    ) -> Capture:
        self.link.send(self.open_iq, "*WAI", ":INIT:CONT OFF", wait_s=RESET_S)
        self.set_iq_level(attenuation_db)
        self.link.send(f":FREQ:CENT {center_hz:.13g}", ":TRAC:IQ:DATA:FORM IQP", ":FORM REAL,32")
        self.confirm({":FREQ:CENT?": center_hz})
        widths = self.iq_widths
        rate_hz = iq_options.set_widest(self, ":TRAC:IQ:SRAT", bandwidth_hz, widths, 1 / _USABLE)
        told = self.link.try_ask(":TRAC:IQ:BWID?")  # it takes a rate beyond its bandwidth
        width_hz = scpi.number(told) if told else _USABLE * rate_hz
        narrowed_hz = iq_options.narrowed_hz(self, width_hz, bandwidth_hz, widths)
        count = math.ceil(duration_s * rate_hz)
        self.link.send("*CLS", f":TRAC:IQ:RLEN {count}")
        samples = self.read_samples(":TRAC:IQ:DATA?", count, duration_s)
        return Capture(samples, rate_hz, self.read_flags().overloaded, narrowed_hz)

    def restore(self) -> None:
        self.link.send(":SYST:DISP:UPD ON")


class Fsv3000(Fsw):
    models = r"Rohde.*,FSVA?-?30\d\d"
    iq_widths: ClassVar[iq_options.Options] = {28e6: "", 40e6: "B40", 200e6: "B200"}
    most_attenuation_db = 75


class Fsv(Fsw):
    models = r"Rohde.*,FSVA?-?\d\d?(-?N)?"
    commands = replace(Fsw.commands, status=_STATUS)  # it has no TIME register
    most_points = 32001
    most_attenuation_db = 75
    open_iq = ":TRAC:IQ ON"
    iq_widths: ClassVar[iq_options.Options] = {10e6: "", 28e6: "", 40e6: "B70", 160e6: "B160"}

    def frequencies(self, sweep: Sweep) -> Floats:
        """From start to stop, as its own traces say. No source shows that it has other bins."""
        return ScpiAnalyzer.frequencies(self, sweep)


def _fields(answer: str) -> list[str]:
    quote = '"' if re.search(r'(^|,)\s*"', answer) else "'"
    return next(csv.reader([answer], quotechar=quote, skipinitialspace=True), [])
