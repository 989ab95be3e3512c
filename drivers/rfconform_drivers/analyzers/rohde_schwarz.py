"""Rohde & Schwarz FSW, FSV/FSVA and FSV3000/FSVA3000 signal analyzers."""

import math
import re
from dataclasses import replace
from typing import ClassVar

import numpy as np

from rfconform.bench.roles import AnalyzerAbilities, Capture, Floats, Sweep
from rfconform_drivers import scpi
from rfconform_drivers.analyzers.base import Commands, Flags, ScpiAnalyzer
from rfconform_drivers.instrument import RESET_S
from rfconform_drivers.session import Refused, Session

_RBWS_HZ = (*(step * 10.0**decade for decade in range(7) for step in (1, 2, 3, 5)), 10e6)
_TOP_GHZ = {13: 13.6, 26: 26.5, 43: 43.5}  # otherwise the number in the model's name
_STATUS = (":STAT:QUES:POW:COND?", ":STAT:QUES:POW:EVEN?", ":STAT:QUES:COND?")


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

    def __init__(self, link: Session) -> None:
        super().__init__(link)
        self._centred: dict[tuple[float, float, int], bool] = {}

    def reset(self) -> None:
        self._centred.clear()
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
        # :CORR:TRAN acts on the selected transducer alone.
        for name in re.findall(r"[^'\",]+", self.link.try_ask(":CORR:TRAN:ACT?") or ""):
            self.link.send(f":CORR:TRAN:SEL {scpi.quoted(name)}", "*WAI", ":CORR:TRAN OFF")
        for correction in (":CORR:TRAN", ":CORR:FRES:USER:STAT", ":POW:NCOR"):
            self.try_hold(correction, 0)

    def find_abilities(self) -> AnalyzerAbilities:
        options = scpi.options(self.link.query("*OPT?"))
        model = self.link.identity.model.upper()
        if number := re.search(r"(\d\d?)$", model):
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
        now, latched, summary, *time = registers
        overloads = 1 << 0 | 1 << 2 | 1 << 3  # RF, IF, and the input's protection
        unaligned = summary & 1 << 8
        too_fast = summary & 1 << 2 or any(register & 1 << 1 for register in time)
        return Flags(bool((now | latched) & overloads), uncalibrated=bool(unaligned or too_fast))

    def frequencies(self, sweep: Sweep) -> Floats:
        """The points run from start to stop, or are the centres of bins that do: it must say.

        Its 32-bit answer is coarse, 1 kHz at 10 GHz, so it only chooses between the two.
        """
        ends = super().frequencies(sweep)
        bin_hz = (sweep.stop_hz - sweep.start_hz) / sweep.points
        centres = sweep.start_hz + (np.arange(sweep.points, dtype=np.float64) + 0.5) * bin_hz
        key = sweep.start_hz, sweep.stop_hz, sweep.points
        if key not in self._centred:
            told = self.read_floats(":TRAC:X? TRACE1", sweep.points)
            misses_hz = [
                np.abs(told - axis).mean() if len(told) == len(axis) else math.inf
                for axis in (ends, centres)
            ]
            if not min(misses_hz) <= 0.05 * bin_hz + sweep.stop_hz * 2**-24:
                raise self.fault(
                    "gave a frequency axis that does not fit the sweep",
                    "check that no set-up command asks for a logarithmic axis or an offset",
                )
            self._centred[key] = bool(misses_hz[1] < misses_hz[0])
        return centres if self._centred[key] else ends

    def record(
        self, center_hz: float, bandwidth_hz: float, duration_s: float, attenuation_db: float
    ) -> Capture:
        self.link.send(self.open_iq, "*WAI", ":INIT:CONT OFF", wait_s=RESET_S)
        self.set_iq_level(attenuation_db)
        self.link.send(
            f":FREQ:CENT {center_hz:.13g}",
            f":TRAC:IQ:SRAT {1.25 * bandwidth_hz:.13g}",
            ":TRAC:IQ:DATA:FORM IQP",
            ":FORM REAL,32",
        )
        self.confirm({":FREQ:CENT?": center_hz})
        rate_hz = scpi.number(self.link.ask(":TRAC:IQ:SRAT?")[0])
        count = math.ceil(duration_s * rate_hz)
        self.link.send("*CLS", f":TRAC:IQ:RLEN {count}")
        samples = self.read_samples(":TRAC:IQ:DATA?", count, duration_s)
        return Capture(samples, rate_hz, self.read_flags().overloaded)

    def restore(self) -> None:
        self.link.send(":SYST:DISP:UPD ON")


class Fsv3000(Fsw):
    models = r"Rohde.*,FSVA?-?30\d\d"
    most_attenuation_db = 75


class Fsv(Fsw):
    models = r"Rohde.*,FSVA?-?\d\d?"
    commands = replace(Fsw.commands, status=_STATUS)  # it has no TIME register
    most_points = 32001
    most_attenuation_db = 75
    open_iq = ":TRAC:IQ ON"
    _tells_axis = True

    def frequencies(self, sweep: Sweep) -> Floats:
        if self._tells_axis:
            try:
                return super().frequencies(sweep)
            except Refused:  # firmware without the query; half a bin is the most that this can miss
                self._tells_axis = False
        return ScpiAnalyzer.frequencies(self, sweep)
