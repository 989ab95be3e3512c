"""Anritsu MS269xA, MS2830A, MS2840A and MS2850A signal analyzers."""

import math
import re

import numpy as np

from rfconform.bench.roles import AnalyzerAbilities, Capture
from rfconform_drivers import scpi
from rfconform_drivers.analyzers import iq_options
from rfconform_drivers.analyzers.base import Commands, Flags, ScpiAnalyzer
from rfconform_drivers.instrument import RESET_S
from rfconform_drivers.session import Refused

_RBWS_HZ = (30.0, 100.0, 300.0, 1e3, 3e3, 10e3, 30e3, 50e3, 100e3, 300e3, 1e6, 3e6, 5e6, 10e6)
_POINTS = (1001, 2001, 5001, 10001)  # it has fewer too, but not for wide spans
_MODEL_TOP_GHZ = {"MS2690A": 6.0, "MS2691A": 13.5, "MS2692A": 26.5}
_OPTION_TOP_GHZ = {40: 3.6, 41: 6.0, 43: 13.5, 44: 26.5, 45: 43.0, 46: 44.5, 47: 32.0}
_PREAMP_OPTIONS = {8, 108, 68, 168, 69, 169}
_IQ_SPANS_HZ = (1e6, 2.5e6, 5e6, 10e6, 25e6, 31.25e6, 50e6, 62.5e6, 100e6, 125e6)
_IQ_OPTIONS = {10e6: "006", 31.25e6: "005", 62.5e6: "077", 125e6: "078"}  # of an MS2830A
_REFERENCE = ":ROSC:SOUR?"  # INT or EXT, and then U if it is unlocked
_SAMPLES_PER_QUERY = 200_000


class SignalAnalyzer(ScpiAnalyzer):
    models = r"Anritsu.*,MS2(69[012]|8[345]0)A"
    commands = Commands(
        reference_level=":DISP:WIND:TRAC:Y:RLEV",
        attenuation=":POW:ATT",
        preamp=":POW:GAIN",
        detector=":DET",
        rms="RMS",
        vbw=":BAND:VID",
        rbw=":BAND",
        sweep_once=":INIT:MODE:SING;*WAI",
        trace=":TRAC? TRAC1",
        coupling=None,
        status=(":STAT:ERR?",),
        optional_status=(_REFERENCE,),
        unchanged={
            ":INST?": "SPECT",
            ":TRAC:STOR:MODE?": "OFF",
            ":INIT:CONT?": 0,
            ":UNIT:POW?": "DBM",
            ":DISP:WIND:TRAC:Y:SPAC?": "LOG",
            ":DISP:WIND:TRAC:Y:RLEV:OFFS?": 0,
            ":CORR?": 0,
        },
    )
    _was_native = False
    _catalogue: str | None = None
    _reference = ""

    def reset(self) -> None:
        # Native, the factory's setting, takes these spellings, but not those that follow.
        if scpi.same(self.link.query("SYST:LANG?"), "NAT"):
            self._was_native = True
            self.link.write("INST CONFIG")
            self.link.write("SYST:LANG SCPI")
            self._expect({"SYST:LANG?": "SCPI"}, [self.link.query("SYST:LANG?", RESET_S)])
        self.link.check_joining(":SYST:LANG?")
        if self._catalogue is None:  # an application may not answer, and none answers *OPT?
            self.link.send(":INST CONFIG", wait_s=RESET_S)
            self._catalogue = self.link.try_ask(":SYST:HARD:OPT:CAT?") or ""
        self._enter("SPECT")
        self.link.send("*RST", ":DISP:ENAB OFF", wait_s=RESET_S)

    def configure(self) -> None:
        self.link.send(
            ":INIT:CONT OFF",
            ":FORM REAL,32",
            ":FORM:BORD SWAP",
            ":UNIT:POW DBM",
            ":DISP:WIND:TRAC:Y:SPAC LOG",
            ":TRAC1:TYPE WRIT",
            ":TRAC:STOR:MODE OFF",
            ":BWID:VID:MODE POW",
            ":POW:ATT:AUTO OFF",
            ":DISP:WIND:TRAC:Y:RLEV:OFFS 0",
            ":CORR OFF",  # it outlives a reset
        )
        self.try_hold(":FREQ:OFFS:STAT", 0)
        self.try_hold(":CORR:IMP", 50)
        self.try_hold(":SWE:RUL", "OSW")  # swept only, on a unit that also has FFT sweeps
        # It has no flag for too fast a sweep, so its automatic time must be the careful one.
        for choice in (":SWE:TIME:AUTO:MODE NORM", ":BAND:MODE NORM", ":FREQ:BAND:MODE SPUR"):
            self.link.try_send(choice)  # refused by a unit that has no such choice

    def find_abilities(self) -> AnalyzerAbilities:
        catalogue = self._catalogue or ""  # a count, then each option's number, state and name
        if not catalogue:
            self.warn(
                "does not list its options, so it is taken to have no preamplifier",
                "if you need that, update its firmware",
            )
        if _REFERENCE in self._status:
            self._reference = self.link.ask(_REFERENCE)[0].upper().removesuffix("U")
        if self._reference not in ("INT", "EXT"):
            self._status = self.commands.status
            self.warn("does not tell whether its reference is locked", "check that on its screen")
        options = {int(n) for n in re.findall(r'(\d+)"?\s*,\s*"?ON\b', catalogue)}
        model = self.link.identity.model.upper()
        tops_ghz = [ghz for option, ghz in _OPTION_TOP_GHZ.items() if option in options]
        top_ghz = _MODEL_TOP_GHZ.get(model) or max(tops_ghz, default=0)
        typical = (-152.5, 22, 45) if model in _MODEL_TOP_GHZ else (-148.5, 15, 35)
        return AnalyzerAbilities(
            max_hz=top_ghz * 1e9 or scpi.number(self.link.ask(":FREQ:STOP?")[0]),
            rbws_hz=_RBWS_HZ,
            points=_POINTS,
            attenuations_db=range(0, 61, 2 if self.takes(":POW:ATT", 12) else 10),
            has_zero_span=True,
            has_preamp=bool(options & _PREAMP_OPTIONS),
            noise_dbm_hz=typical[0],
            toi_dbm=typical[1],
            shi_dbm=typical[2],
        )

    def flags(self, *registers: int) -> Flags:
        errors, unlocked = registers
        return Flags(overloaded=bool(errors & 2), stale=bool(errors & 1), unlocked=bool(unlocked))

    def _register(self, query: str, answer: str) -> int:
        """When it loses an external reference, it may change to its own. That counts too."""
        if query == _REFERENCE:
            return answer.upper() != self._reference
        return super()._register(query, answer)

    def record(
        self, center_hz: float, bandwidth_hz: float, duration_s: float, attenuation_db: float
    ) -> Capture:
        span_hz = next((hz for hz in _IQ_SPANS_HZ if hz >= bandwidth_hz), bandwidth_hz)
        try:
            self._enter("SIGANA")
        except Refused as refusal:
            needed = "its Signal Analyzer application, which on an MS2830A is option 006 or 005"
            raise iq_options.missing(self, refusal, needed) from refusal
        self.link.send(":INIT:CONT OFF")
        self.set_iq_level(attenuation_db)
        self.link.send(f":FREQ:CENT {center_hz:.13g}")
        span_hz = iq_options.set_widest(self, ":FREQ:SPAN", span_hz, _IQ_OPTIONS)
        narrowed_hz = iq_options.narrowed_hz(self, span_hz, bandwidth_hz, _IQ_OPTIONS)
        self.link.send(
            f":SWE:TIME {duration_s:.9g}",
            ":FORM REAL,32",
            ":FORM:BORD SWAP",
        )
        self.confirm({":FREQ:CENT?": center_hz})
        _, rate = self.link.ask(self.commands.sweep_once, "*OPC?", ":FREQ:SRAT?", wait_s=duration_s)
        flags = self.read_flags()
        if flags.stale:
            raise self.fault("has recorded no I/Q data", "check that its trigger runs freely")
        rate_hz = scpi.number(rate)
        count = max(1, math.floor(duration_s * rate_hz + 1e-6))
        parts = []
        for start in range(0, count, _SAMPLES_PER_QUERY):
            length = min(_SAMPLES_PER_QUERY, count - start)
            parts.append(self.read_samples(f":DATA? {start},{length}", length))
        return Capture(np.concatenate(parts), rate_hz, flags.overloaded, narrowed_hz)

    def restore(self) -> None:
        self.link.send(":DISP:ENAB ON")
        if self._was_native:  # the lab's other programs may count on it
            self.link.write("SYST:LANG NAT")
            self.link.query("*OPC?")

    def _enter(self, application: str) -> None:
        if not self.link.try_send(f":INST {application}"):
            self.link.send(":INST CONFIG", f":SYST:APPL:LOAD {application}", wait_s=3 * RESET_S)
            self.link.send(f":INST {application}", wait_s=RESET_S)
        self.confirm({":INST?": application})
