"""The open bench, and the order in which RF goes on and off.

Generators are off before the transmitter changes, and both are off while a switch moves.
Each `transmit` selects its route first, so no carrier meets a route that `listen` selected.
`shut_down` works in any state, tries every source whatever happens to the others, and never raises.
"""

import contextlib
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

from rfconform.bench.bench_file import MAIN, BenchSetup, Route
from rfconform.bench.manual import Ask, ManualSwitch, ask_at_terminal, with_time_limit
from rfconform.bench.opening import Log, connect, instruments_of, warnings_of
from rfconform.bench.roles import Analyzer, Dut, Generator, InstrumentError, Sensor, Signal, Switch
from rfconform.bench.transmitter import make_dut, setup_of
from rfconform.limits.requirements import Case
from rfconform.messages import bench as messages
from rfconform.messages import transmitter_off
from rfconform.messages.text import Text
from rfconform.results import InstrumentRecord


class TransmitterError(InstrumentError):
    """The transmitter under test could not be controlled."""


class Bench:
    def __init__(self, setup: BenchSetup, ask: Ask = ask_at_terminal) -> None:
        """Touches nothing yet. Raises InputError."""
        self.setup = setup
        self.dut = make_dut(setup, ask)
        self.records: list[InstrumentRecord] = []
        self.warnings: list[str] = []
        self.unreached: list[str] = []  # needed generators that never answered, and why
        self.simulated = False
        self._ask = ask
        self._log: Log = lambda _: None
        self._drivers: dict[str, Any] = {}
        self._playing: list[Generator] = []
        self._opened = False
        self._dut_off = True  # as far as this run has had a hand in it
        self._configured: Case | None = None
        self._selected: str | None = None  # the route's name
        self._left_main = False
        self._listened_through: str | None = None  # a further route, until another is selected
        self.carrier_stayed_on = False  # the analyzer saw it after the transmitter was told off
        self.transmitting: tuple[Case, Route] | None = None

    @property
    def analyzer(self) -> Analyzer:
        analyzer: Analyzer = self._drivers["analyzer"]
        return analyzer

    @property
    def generators(self) -> list[Generator]:
        return [self._drivers[name] for name in self.setup.generators if name in self._drivers]

    @property
    def sensor(self) -> Sensor | None:
        return self._drivers.get("sensor")

    def open(self, needed: Collection[str], log: Log | None = None) -> None:
        """Switch off what an earlier run may have left on, then prepare the needed instruments."""
        self._log, self._opened = log or self._log, True
        failures = []
        for name in self.setup.generators:
            try:
                self._connect(name).off()
            except InstrumentError as error:
                if name in self._drivers:  # it answers, and will not go off
                    failures.append(error)
                elif name in needed:
                    failures.append(error)
                    self.unreached.append(f"{name}: {error}")
                else:
                    self.warnings.append(messages.MAY_BE_ON(role=name, error=error))
        try:
            self._dut_off = False
            self._transmitter_off()
        except TransmitterError as error:
            failures.append(error)
        if failures:
            raise failures[0]
        for name in instruments_of(self.setup):
            if name in needed:
                (self._drivers.get(name) or self._connect(name)).prepare()

    def transmit(self, case: Case, route: Route, before_rf: Callable[[], None]) -> None:
        """Have the transmitter send this case, and the analyzer listen through this route."""
        self.transmitting = None
        self.generators_off()
        self._transmitter_off()
        before_rf()
        self.select(route)
        if dut := self.dut:
            self._dut_off = False  # some transmitters start when they are configured
            if self._configured is not case:
                self._configured = None
                self._control(
                    "configured", messages.NOT_CONFIGURED, partial(dut.configure, setup_of(case))
                )
                self._configured = case
            self._control("switched on", messages.NOT_SWITCHED_ON, dut.on)
        self.transmitting = case, route

    def listen(self, route: Route) -> None:
        """Switch all RF off, and have the analyzer listen through this route.

        A route other than main may be unable to take the carrier. So the caller listens through
        main first, and goes on only once that shows the carrier gone.
        """
        self.transmitting = None
        self.generators_off()
        self._transmitter_off()
        if route.name != MAIN:
            self._listened_through = route.name
        self.select(route, stays_off=True)

    def select(self, route: Route, *, stays_off: bool = False) -> None:
        """For use with RF off."""
        if (entry := self.setup.switch) and route.name != self._selected:
            self._selected = None
            self._left_main |= route.name != MAIN
            if entry.manual:
                words = f"the route {route.name}" + (f": {route.switch}" if route.switch else "")
                ManualSwitch(self._ask, rf_is_off=stays_off or self.dut is not None).select(words)
            else:
                switch: Switch = self._drivers["switch"]
                switch.select(route.switch or "")
            self._selected = route.name
            if route.name != self._listened_through:
                self._listened_through = None

    def hand_over_dut(self) -> Dut | None:
        """To a lab's own code, which may switch it on: `shut_down` then switches it off."""
        self._dut_off = False
        return self.dut

    def play(self, signals: Sequence[Signal]) -> None:
        """One signal for each generator, in order."""
        self.generators_off()
        for generator, signal in zip(self.generators, signals, strict=False):
            self._playing.append(generator)
            generator.play(signal)

    def verify(self) -> None:
        for generator in self._playing:
            generator.verify()

    def generators_off(self) -> None:
        while self._playing:
            self._playing[-1].off()
            self._playing.pop()

    def shut_down(self) -> list[str]:
        """Switch every source off and close. Returns those that may still be on, and why."""
        sources = {
            name: self._drivers[name].off for name in self.setup.generators if name in self._drivers
        }
        sources["transmitter"] = self._transmitter_off
        if self.setup.keys.dut.control == "manual":
            sources["transmitter"] = partial(with_time_limit, self._transmitter_off)
        elif self._opened:
            self._dut_off = False  # whoever holds the bench may have used `dut` directly
        left_on = []
        for name, off in sources.items():
            try:
                off()
            except BaseException as error:  # nothing may keep the next source on
                left_on.append(f"{name}: {error}")
        if self.carrier_stayed_on and not any(each.startswith("transmitter") for each in left_on):
            left_on.append(f"transmitter: {transmitter_off.STAYED_ON()}")
        if not left_on:
            self._return_to_main()
        if self._listened_through:
            self.warnings.append(transmitter_off.STILL_CONNECTED(route=self._listened_through))
        for driver in self._drivers.values():
            with contextlib.suppress(Exception):
                driver.close()
            self.warnings += warnings_of(driver)
        self._drivers, self._playing, self.transmitting = {}, [], None
        self._opened = False
        return left_on

    def _return_to_main(self) -> None:
        """Another band's carrier would pass a reject filter, when somebody next switches it on."""
        if self._left_main and "switch" in self._drivers:
            try:
                self.select(self.setup.routes[MAIN])
            except BaseException as error:
                self.warnings.append(messages.SWITCH_NOT_RETURNED(error=error))

    def _connect(self, name: str) -> Any:
        self._drivers[name], identity, record = connect(self.setup, name, self._log)
        self.records.append(record)
        self.simulated |= identity.simulated
        return self._drivers[name]

    def _transmitter_off(self) -> None:
        if self.dut and not self._dut_off:
            self._control("switched off", messages.NOT_SWITCHED_OFF, self.dut.off)
        self._dut_off = True

    def _control(self, done: str, failed: Text, action: Callable[[], None]) -> None:
        try:
            action()
        except (Exception, SystemExit) as error:  # a lab's plug-in may raise anything
            said = str(error).rstrip(".") if isinstance(error, Exception) else ""
            raise TransmitterError(failed(error=said or repr(error))) from error
        self._log(f"transmitter {done}")
