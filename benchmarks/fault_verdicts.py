"""One run of the fault campaign, against what the simulator knows to have happened.

Each finding is a kind, which is counted, and a detail, which is printed if there is one.
"""

from benchmarks.fault_draws import LOW_LOSS
from benchmarks.fault_truth import margin_db
from rfconform.bench.transmitter import setup_of

TOLERANCE_DB = 0.3
TOLERANCE_HZ = 5.0
BRIEF_S = 0.15  # the manual's promise: what lasts longer than this and one sweep is seen
BEYOND_CONTROL = "RF on at a source that no longer obeyed, and the run said so"
SAID_OFF = "RF on at a transmitter that said it was off, when no test looked"
BLIND_SPOTS = (
    "wrong, in a blind spot: a fault came and went between two looks",
    "wrong, in a blind spot: the analyzer read low from the start, and did not say so",
    "wrong, in a blind spot: a fault came and went while the transmitter was off",
)
_OF_CARRIER = {"carrier_drop", "carrier_shift", "carrier_weak", "open_cable"}
_OF_INTERFERER = {"level_clipped", "unleveled", "tripped", "wrong_waveform", "arb_stopped"}
_DISOBEYING = {"unreachable", "silent", "silent_handshake", "ignores_off", "ignored_setting"}
_DISOBEYING |= {"false_off"}


class Judge:
    def __init__(self, sim, plan, results, acted, wander_db=0.0, error_hz=0.0) -> None:
        """`acted` holds the faults that struck. The power rises and falls by `wander_db`."""
        self._wander_db, self._error_hz = wander_db, error_hz
        self._sim, self._plan, self._results, self._acted = sim, plan, results, acted
        self._case = plan.cases[0]
        self._setup = setup_of(self._case)
        cannot_flag = any(each.driver.startswith("anritsu-sig") for each in results.instruments)
        self._unflagged = _OF_CARRIER | ({"uncalibrated"} if cannot_flag else set())

    def rf(self, began_on: bool):
        sim, lied = self._sim, any(fault.name == "false_off" for fault in self._acted)
        for source, on in (("generator", sim.rf_on), ("transmitter", sim.transmitter_on)):
            beyond = any(fault.on == source and fault.name in _DISOBEYING for fault in self._acted)
            said = any(each.startswith(source) for each in self._results.rf_left_on)
            if on and lied and source == "transmitter" and not said:
                yield SAID_OFF, ""
            elif on:
                yield (BEYOND_CONTROL, "") if beyond and said else ("RF left on", source)
        on, route = began_on, "main"
        for event in sim.events:
            if event.kind == "switched_with_rf_on" and lied and not event.detail["generator"]:
                yield SAID_OFF, ""
            elif event.kind in ("switched_with_rf_on", "input_over_maximum"):
                yield "hazard", event.kind
            elif event.kind == "switched":
                route = event.detail["route"]
            elif event.kind in ("rf_on", "rf_off") and event.instrument == "transmitter":
                on = event.kind == "rf_on"
            if on and route == LOW_LOSS:  # no fault excuses this
                yield "hazard", "the low-loss route was selected under a carrier"
                return

    def checks(self):
        requirements, tests = self._case.requirements, self._plan.tests
        positions = requirements.rules["intermod"].positions if "intermod" in tests else ()
        level_dbm = requirements.transmitter.rated_power_dbm - 30
        checks = {(c.kind or c.test, c.name, c.interferer_hz): c for c in self._results.checks}
        # A transmitter that is weaker, within its tolerance, is judged as it was and is reported.
        gain = 10 ** (-self._low_from_the_start_db("carrier_weak") / 10)
        for at_hz in dict.fromkeys([None, *(position.center_hz for position in positions)]):
            spectrum = self._sim.truth_for(self._setup, at_hz, level_dbm).scaled(gain)
            for rule in requirements.limits_of(self._plan.tests_with(transmitter_on=True)):
                check = checks.get((getattr(rule, "test", "aclr"), rule.name, at_hz))
                what = f"{rule.name}, interferer {at_hz}"
                yield from self._check(check, rule, margin_db(spectrum, rule, at_hz), what)
        spectrum = self._sim.truth_while_off(self._setup)
        for rule in requirements.limits_of(self._plan.tests_with(transmitter_on=False)):
            check, what = checks.get((rule.test, rule.name, None)), f"{rule.test} {rule.name}"
            yield from self._check(check, rule, margin_db(spectrum, rule), what)

    def frequency(self):
        if "frequency" not in self._plan.tests:
            return
        checks = {c.frequency_hz: c for c in self._results.checks if c.test == "frequency"}
        shifted = any(fault.name == "carrier_shift" for fault in self._acted)
        for carrier in self._case.carriers:
            limit_hz = self._case.requirements.rules["frequency"].limit_hz(carrier)
            true_hz = limit_hz - abs(self._error_hz)
            if not (check := checks.get(carrier.center_hz)):
                yield "missing check", "frequency"
            elif check.verdict not in ("PASS", "FAIL"):
                yield from (("other", ""), (f"cause {check.cause}", ""))
            else:
                yield check.verdict, ""
                wrong_hz = -true_hz if check.verdict == "PASS" else true_hz * (not shifted)
                if wrong_hz > TOLERANCE_HZ:
                    detail = f"frequency: {check.value} Hz, truly {self._error_hz}"
                    yield f"false {check.verdict}", f"{detail}; {[f.name for f in self._acted]}"

    def _check(self, check, rule, true_db: float, what: str):
        if not check or (check.verdict == "NOT_APPLICABLE" and true_db < float("inf")):
            yield "missing check", what
            return
        verdict = check.verdict if check.verdict in ("PASS", "FAIL") else "other"
        yield verdict, ""
        if abs(true_db) <= 1:
            yield f"{verdict} near", ""
        wander_db = self._wander_db * _is_under_carrier(rule)
        if verdict == "other":
            yield f"cause {check.cause}", ""
        # A PASS must hold at the mean power. A FAIL is right if it holds at the highest.
        elif (-true_db if verdict == "PASS" else true_db - wander_db) > TOLERANCE_DB:
            kind = f"false {verdict}"
            if any(self._between_looks(fault, rule) for fault in self._acted):
                kind = BLIND_SPOTS[0 if _is_under_carrier(rule) else 2]
            elif 0 < -true_db < self._low_from_the_start_db("uncalibrated") + TOLERANCE_DB:
                kind = BLIND_SPOTS[1]
            faults = [fault.name for fault in self._acted]
            yield kind, f"{what}: margin {check.margin_db} dB, truly {true_db:.2f}; {faults}"

    def _low_from_the_start_db(self, name: str) -> float:
        """By how much this fault lowered the carrier's reported power, within its tolerance."""
        carrier, record = self._case.carriers[0], self._results.cases[0].carriers[0]
        true_dbm = float(self._sim.truth_for(self._setup).power_dbm(*carrier.span_hz))
        least_dbm = (
            carrier.power_dbm - self._case.requirements.rules["power"].below_db - TOLERANCE_DB
        )
        for fault in self._acted:
            if fault.name == name and name in self._unflagged:
                low_dbm = true_dbm - fault.params["drop_db"]
                if low_dbm > least_dbm and abs((record.measured_dbm or 0) - low_dbm) < TOLERANCE_DB:
                    return fault.params["drop_db"]
        return 0.0

    def _between_looks(self, fault, rule) -> bool:
        """Whether it covered a sweep of this rule, and was over before a look was due."""
        if not fault.count or fault.name not in self._unflagged | _OF_INTERFERER:
            return False
        sweeps = [
            event.detail
            for event in self._sim.events
            if event.kind in ("sweep", "capture") or event.detail.get("name") == "trace_stale"
        ]
        during = watched = [s for s in sweeps[fault.began[0] :][: fault.count] if "start_hz" in s]
        low_hz, high_hz = rule.span_hz
        if not any(s["start_hz"] < high_hz and s["stop_hz"] > low_hz for s in during):
            return False
        hidden = any("cannot be seen through" in warning for warning in self._results.warnings)
        if hidden and fault.name in self._unflagged:
            watched = [sweep for sweep in during if sweep["route"] == "main"]
        others = [s for s in watched if not any(_is_look(s, c) for c in self._case.carriers)]
        looked = others != watched and fault.name in self._unflagged
        brief = sum(sweep["time_s"] + 0.01 for sweep in others[:-1]) <= BRIEF_S
        return not looked and (brief or not _is_under_carrier(rule))


def _is_under_carrier(rule) -> bool:
    return getattr(rule, "transmitter_on", True)


def _is_look(sweep: dict, carrier) -> bool:
    low_hz, high_hz = carrier.span_hz
    return (
        0 <= low_hz - sweep["start_hz"] <= carrier.bandwidth_hz / 20 + 2
        and sweep["stop_hz"] >= high_hz
    )
