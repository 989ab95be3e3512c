"""How far a carrier's power wanders, and what that costs each check."""

from collections.abc import Mapping

from rfconform.limits.requirements import Carrier
from rfconform.messages import run as messages
from rfconform.problems import Problem
from rfconform.procedures.registry import PROCEDURES
from rfconform.results import Check

EMISSION_SLOPE = 3  # a third-order product rises by 3 dB for each dB of the carrier


class PowerRange:
    """The lowest and the highest power that each carrier was read at."""

    def __init__(self, powers_dbm: Mapping[Carrier, float]) -> None:
        self._ranges_dbm = {carrier: (dbm, dbm) for carrier, dbm in powers_dbm.items()}

    def outside_db(self, powers_dbm: Mapping[Carrier, float]) -> float:
        """By how much these readings would widen it."""
        ranges_dbm = self._ranges_dbm.items()
        found = (max(low - powers_dbm[c], powers_dbm[c] - high) for c, (low, high) in ranges_dbm)
        return max(found, default=0.0)

    def include(self, powers_dbm: Mapping[Carrier, float]) -> None:
        for carrier, (low_dbm, high_dbm) in self._ranges_dbm.items():
            read_dbm = powers_dbm[carrier]
            self._ranges_dbm[carrier] = min(low_dbm, read_dbm), max(high_dbm, read_dbm)

    @property
    def wander_db(self) -> float:
        return max((high - low for low, high in self._ranges_dbm.values()), default=0.0)


def charged(check: Check, wander_db: float) -> Check:
    """INCONCLUSIVE if the wander could change its verdict.

    An emission that is over its limit at a legal power fails, so only its reading is in doubt.
    """
    is_level = check.unit in ("dBm", "dBc") and check.method != "declared"
    if check.verdict not in ("PASS", "FAIL") or check.margin_db is None or not is_level:
        return check
    test = PROCEDURES[check.test]  # with the transmitter off, only the bench's gain can have moved
    could_rise = check.verdict == "PASS" and test.is_emission and test.transmitter_on
    charge_db = wander_db * (EMISSION_SLOPE if could_rise else 1)
    if abs(check.margin_db) >= charge_db:
        return check
    reason = messages.WANDERED(wander_db=wander_db, charge_db=charge_db)
    return Problem("carrier", reason).applied_to(check)
