"""An X-Series analyzer's alignment, which expires while it may not align itself."""

import time

from rfconform_sim.instruments.analyzer import Analyzer
from rfconform_sim.physics.spectrum import ratio
from rfconform_sim.scpi.values import Choice

_LASTS_S = {"TTEM": 8 * 3600.0, "LIGH": 72 * 3600.0, "DAY": 24 * 3600.0, "WEEK": 168 * 3600.0}
_INTERFERING_MW = ratio(-30)
_RF_FAILED, _RF_SKIPPED, _RF_NEEDED, _ALL_NEEDED = 1 << 3, 1 << 11, 1 << 12, 1 << 14


class Alignment:
    def __init__(self, analyzer: Analyzer) -> None:
        self._analyzer, self._state = analyzer, analyzer.state
        self._aligned_s = self._due_db = 0.0
        self._skipped = False
        modes, alerts = Choice("ON LIGHt PARTial OFF"), Choice("TTEMperature LIGHt DAY WEEK NONE")
        node, status = ":CALibration", ":STATus:QUEStionable:CALibration"
        analyzer.setting(f"{node}:AUTO", modes, "ON", "aligning", lasting=True, put=self._automatic)
        analyzer.setting(f"{node}:AUTO:ALERt", alerts, "TTEM", "alert", lasting=True)
        analyzer.query(f"{node}[:ALL]", self._align_now)
        analyzer.query("*CAL", self._align_now)
        analyzer.register(status, self._status)
        analyzer.register(f"{status}:SKIPped", lambda: int(self._skipped))
        analyzer.register(f"{status}:EXTended:FAILure")

    def error_db(self) -> float:
        """How low the next sweep reads for want of an alignment."""
        if due := self._analyzer.fault("alignment_due"):
            self._due_db = due["drop_db"]
        return self._due_db

    def _align(self) -> None:
        analyzer = self._analyzer
        if self._status() and (slow := analyzer.fault("slow_alignment")):
            analyzer.ready_at = analyzer.reply_at = time.monotonic() + slow["delay_s"]
        signal_mw = analyzer.bench.arriving(analyzer.name).total_mw
        self._skipped = bool(self._due_db) and signal_mw > _INTERFERING_MW
        self._aligned_s, self._due_db = analyzer.bench.clock.total_s, self._due_db * self._skipped

    def _align_now(self) -> int:
        self._align()
        return int(bool(self._status() & _RF_FAILED))

    def _automatic(self, mode: str) -> None:
        if {mode, self._state["aligning"]} & {"ON", "LIGH"}:
            self._align()
        self._state["aligning"] = mode

    def _status(self) -> int:
        age_s = self._analyzer.bench.clock.total_s - self._aligned_s
        expired = age_s > _LASTS_S.get(self._state["alert"], float("inf"))
        due = (expired and self._state["aligning"] in ("PART", "OFF")) or bool(self._due_db)
        needed = _RF_SKIPPED | _RF_NEEDED if self._skipped else _ALL_NEEDED * due
        return needed | _RF_FAILED * self._analyzer.flagged("alignment_failed")
