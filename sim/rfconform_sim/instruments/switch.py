"""A Keysight 11713C that drives one multiport switch: closing a channel opens the others."""

import re

from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import exactly, word

FIRST_CHANNEL = 101


class Switch(Instrument):
    error_format = '{:+d},"{}"'
    identity = "Agilent Technologies,11713C,SIMULATED,1.00"

    def define(self) -> None:
        self.command(":ROUTe:CLOSe", self._close, lambda arguments: self._ask(arguments, True))
        self.command(":ROUTe:OPEn|OPEN", self._open, lambda arguments: self._ask(arguments, False))

    def _routes(self, arguments: list[Argument]) -> list[str]:
        found = re.fullmatch(
            r"\(@(\d{1,4}(:\d{1,4})?(,\d{1,4}(:\d{1,4})?)*)\)",
            word(exactly(1, arguments)[0]).replace(" ", ""),
        )
        if not found:
            raise ScpiError(-104, "a channel list is needed")
        known = dict(enumerate(self.bench.scenario.routes, FIRST_CHANNEL))
        spans = [[int(end) for end in item.split(":")] for item in found[1].split(",")]
        channels = [channel for span in spans for channel in range(span[0], span[-1] + 1)]
        if not channels or not set(channels) <= set(known):
            raise ScpiError(-222, "no such channel")
        return [known[channel] for channel in channels]

    def _close(self, arguments: list[Argument]) -> None:
        self._move(self._routes(arguments)[-1])

    def _open(self, arguments: list[Argument]) -> None:
        if self.bench.route in self._routes(arguments):
            self._move(None)

    def _ask(self, arguments: list[Argument], closed: bool) -> str:
        return ",".join(
            str(int((r == self.bench.route) == closed)) for r in self._routes(arguments)
        )

    def _move(self, route: str | None) -> None:
        bench = self.bench
        if route == bench.route or self.fault("stuck"):
            return
        generator_on = any(output() for output in bench.outputs.values())
        transmitter_on = bench.transmitter_on and not bench.cabling
        if generator_on or transmitter_on:
            bench.note(
                "switched_with_rf_on", self.name, generator=generator_on, transmitter=transmitter_on
            )
        bench.route = route
        bench.clock.switch()
        bench.note("switched", self.name, route=route)
        bench.changed()
