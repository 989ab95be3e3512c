"""An X-Series analyzer's alignment, which expires while it may not align itself."""

from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.values import Choice

_LASTS_S = {"TTEM": 8 * 3600.0, "LIGH": 72 * 3600.0, "DAY": 24 * 3600.0, "WEEK": 168 * 3600.0}


def define_alignment(analyzer: Instrument) -> None:
    state, clock = analyzer.state, analyzer.bench.clock
    state["aligned_s"] = 0.0

    def align() -> int:
        state["aligned_s"] = clock.total_s
        return 0

    def automatic(mode: str) -> None:
        if {mode, state["aligning"]} & {"ON", "LIGH"}:
            align()
        state["aligning"] = mode

    def status() -> int:
        expired = clock.total_s - state["aligned_s"] > _LASTS_S.get(state["alert"], float("inf"))
        return 16384 * (expired and state["aligning"] in ("PART", "OFF"))

    modes, alerts = Choice("ON LIGHt PARTial OFF"), Choice("TTEMperature LIGHt DAY WEEK NONE")
    analyzer.setting(":CALibration:AUTO", modes, "ON", "aligning", lasting=True, put=automatic)
    analyzer.setting(":CALibration:AUTO:ALERt", alerts, "TTEM", "alert", lasting=True)
    analyzer.query(":CALibration[:ALL]", align)
    analyzer.register(":STATus:QUEStionable:CALibration", status)
