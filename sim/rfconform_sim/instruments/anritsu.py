"""The two languages of Anritsu's instruments."""

from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.values import Choice


def languages(instrument: Instrument) -> None:
    """Native, the factory's choice, takes only short headers. A change empties the error queue."""

    def switch(language: str) -> None:
        if instrument.terse != (language == "NAT"):
            instrument.errors.clear()
        instrument.terse = language == "NAT"

    instrument.setting(
        ":SYSTem:LANGuage",
        Choice("SCPI NATive"),
        "SCPI",
        put=switch,
        get=lambda: "NAT" if instrument.terse else "SCPI",
    )
