"""A random transmitter near its limits, a random bench, and random faults for it."""

import math
from random import Random

from benchmarks.fault_truth import margin_db
from rfconform.bench.transmitter import setup_of
from rfconform_sim import Simulator
from rfconform_sim.faults import FAULTS

TIMEOUT_S = 0.3
LOW_LOSS = "low_loss"  # the route that no carrier may enter
LOW_LOSS_MAX_INPUT = "12 dBm"  # the weakest carrier would put 14 dBm through it
_BANDS_MHZ = {
    "base": [(773, 803), (860, 890), (945, 960), (1476, 1510), (1805, 1880), (2110, 2170)],
    "mobile": [(718, 748), (815, 845), (900, 915), (1428, 1462), (1710, 1785), (1920, 1980)],
}
# These make a bench read low, so they are drawn more often than the faults of a link.
_READ_LOW = {name for name, fault in FAULTS.items() if fault.unit == "sweeps"}
_READ_LOW |= {"dirty_state", "ignored_setting", "snapped_setting", "stuck", "ignores_off"}
_READ_LOW |= {"zero_due", "stored_correction", "false_off"}
_UNSAFE = {"false_off", "ignores_off", "stuck", "open_cable"}  # on a bench with a low-loss route
_SLOW = {"slow_sweep", "repeated_sweep"}  # in real time, so never for good
_UNANSWERED = {"no_reply", "silent"}  # a sensor's reading is waited for 30 s, in real time


def plan(rng: Random) -> dict:
    station = rng.choice(["base", "base", "mobile"])
    low_mhz, high_mhz = rng.choice(_BANDS_MHZ[station])
    widths_mhz = [rng.choice([w for w in (5, 10, 15, 20) if w <= high_mhz - low_mhz])]
    gap_mhz = rng.choice([5, 10, 12, 20] + [0] * (station == "base"))
    if rng.random() < 0.35 and widths_mhz[0] + gap_mhz + 5 <= high_mhz - low_mhz:
        widths_mhz.append(5)
    whole_mhz = sum(widths_mhz) + gap_mhz * (len(widths_mhz) - 1)
    edge_mhz, carriers = round(rng.uniform(low_mhz, high_mhz - whole_mhz), 1), []
    for width_mhz in widths_mhz:
        center = f"{edge_mhz + width_mhz / 2:.1f} MHz"
        carriers.append({"center": center, "bandwidth": f"{width_mhz} MHz"})
        edge_mhz += width_mhz + gap_mhz
    tests = ["aclr", "oob", "spurious"]
    tests += ["intermod"] * (station == "base" and rng.random() < 0.4)
    tests += [test for test in ("power", "obw") if rng.random() < 0.3]
    tests += ["frame"] * (rng.random() < 0.03)
    tests += ["frequency"] * (rng.random() < 0.1)
    if rng.random() < 0.2:  # mostly alone, or the faults would be over before these tests begin
        tests = ["receiver", "carrier_off"][: 1 + (station == "mobile")]
        tests += ["aclr"] * (rng.random() < 0.3)
    rated_dbm = rng.randint(24, 43) if station == "base" else rng.randint(15, 23)
    keys = {"station": station, "rated_power": f"{rated_dbm} dBm"}
    return keys | {"carriers": carriers, "tests": tests}


def scenario(rng: Random, case, intermod: bool) -> dict:
    requirements = case.requirements
    rated_dbm = requirements.transmitter.rated_power_dbm
    loss_db = rated_dbm - rng.randint(2, 10)
    paths = {"main": {"loss": f"{loss_db} dB"}, "interferer": {"loss": "3 dB"}}
    if rated_dbm > 33 and rng.random() < 0.6:  # a filter, which may hide the carrier altogether
        low_hz, high_hz = case.carriers[0].span_hz[0], case.carriers[-1].span_hz[1]
        stop_db = rng.choice([60, 70, 110])
        knots = {9e3: 10, low_hz - 5e7: 10, low_hz: stop_db, high_hz: stop_db, high_hz + 5e7: 10}
        paths["reject"] = {"loss": {f"{f:.0f} Hz": f"{db} dB" for f, db in knots.items()}}
        paths["reject"]["loss"]["13 GHz"] = "12 dB"
    made = {
        "transport": rng.choice(["socket", "hislip", "vxi11"]),
        "analyzer": {
            "model": rng.choice(["keysight", "rs-fsw", "rs-fsv", "rs-fsv3000", "anritsu"]),
            "noise": f"{rng.randint(-160, -150)} dBm/Hz",
        },
        "generator": {"model": rng.choice(["keysight", "rs", "anritsu"])},
        "paths": paths,
        "transmitter": {
            "transmitting": rng.random() < 0.5,
            "power_error": f"{rng.uniform(-1.5, 1.5):.2f} dB",
            "noise": "-172 dBc/Hz",
            "amplifier": {"third_order": "-50 dBc"},
        },
    }
    near = [*requirements.channels, *(mask for mask in requirements.masks if mask.test == "oob")]
    if intermod and (positions := requirements.rules["intermod"].positions) and rng.random() < 0.7:
        made["transmitter"]["isolation"] = "0 dB"
        at_hz = rng.choice(positions).center_hz
        tune(made, case, near, at_hz, ("output_intercept", "dB", 0.0, -0.5), rng.uniform(-1.2, 1))
    elif rng.random() < 0.6:
        tune(made, case, near, None, ("third_order", "dBc", -30.0, 1.0), rng.uniform(-1.2, 1))
    masks = rng.choices(requirements.masks, k=rng.randint(1, 4))
    made["transmitter"]["spurs"] = [_spur(rng, mask) for mask in masks]
    if rng.random() < 0.3:
        model = rng.choice(["keysight", "rs", "rs-nrp-z"])
        made["sensor"] = {"model": model, "loss": f"{rated_dbm} dB"}
    return made


def with_filing_items(rng: Random, made: dict, plan) -> dict:
    """A frequency error, emissions with the transmitter off, and a route that only they may use."""
    case, transmitter = plan.cases[0], made["transmitter"]
    if "frequency" in plan.tests:
        limit_hz = case.requirements.rules["frequency"].limit_hz(case.carriers[0])
        error_hz = rng.choice([-1, 1]) * limit_hz * rng.uniform(0.6, 1.4)
        error_hz += rng.choice([0, 0, 0, 0, -15e3, 15e3])  # a whole subcarrier
        transmitter["frequency_error"] = f"{error_hz:.1f} Hz"
    if masks := case.requirements.limits_of(plan.tests_with(transmitter_on=False)):
        spurs = [_spur(rng, mask) for mask in rng.choices(masks, k=rng.randint(1, 3))]
        transmitter["idle"] = {"spurs": spurs}
        if rng.random() < 0.6:  # main has so much loss that the other route is needed
            made["paths"] |= {"main": {"loss": "44 dB"}, LOW_LOSS: {"loss": "1 dB"}}
            made["paths"].pop("reject", None)
    return made


def with_timing(rng: Random, made: dict, fast: bool) -> dict:
    """Pulses, bursts and wander. `--fast` assumes steady emissions, so it gets no pulses."""
    transmitter = made["transmitter"]
    if rng.random() < 0.25:
        period_ms = rng.choice([10, 10, 5, 2.5])
        length = f"{period_ms * rng.choice([0.2, 0.5, 0.74, 0.8]):g} ms"
        jitter = 0.3 * (rng.random() < 0.1)
        transmitter["bursts"] = {"period": f"{period_ms} ms", "length": length, "jitter": jitter}
    if rng.random() < 0.2:
        depth, period = f"{rng.uniform(0.1, 0.6):.2f} dB", f"{10 ** rng.uniform(-1.3, 0.3):.3f} s"
        transmitter["wander"] = {"depth": depth, "period": period}

    def pulse(shortest_ms: float) -> dict:
        periods_ms = [10, 10, 5, 2.5] + [round(rng.uniform(2, 10), 2)] * (
            "bursts" not in transmitter
        )
        period_ms = rng.choice(periods_ms)
        length_ms = min(shortest_ms * (period_ms / shortest_ms) ** rng.random(), 0.7 * period_ms)
        return {"period": f"{period_ms} ms", "length": f"{length_ms:.3f} ms"}

    for spur in transmitter["spurs"] + transmitter.get("idle", {}).get("spurs", []):
        if not fast and rng.random() < 0.45:  # a short pulse is wider than the lowest rows' windows
            spur["pulse"] = pulse(0.071 if float(spur["frequency"].split()[0]) > 30e6 else 5)
        elif rng.random() < 0.15:
            spur["between_bursts"] = True
    if not fast and rng.random() < 0.4:
        transmitter["products_pulse"] = pulse(0.071)
    return made


def faults(rng: Random, scenario: dict, intermod: bool) -> list[dict]:
    """As arguments of Simulator.inject. Every fault that the simulator knows can be drawn."""
    sweeps = 150 if intermod else 35
    messages = {"analyzer": 4 * sweeps, "transmitter": 4}
    messages |= {"generator": 70} if intermod else {}
    messages |= {"switch": 6} if {"reject", LOW_LOSS} & set(scenario["paths"]) else {}
    messages |= {"sensor": 12} if "sensor" in scenario else {}
    names = [name for name, fault in FAULTS.items() if set(fault.on) & set(messages)]
    weights = [6 if name.startswith("carrier") else 3 if name in _READ_LOW else 1 for name in names]
    if LOW_LOSS in scenario["paths"]:
        weights = [
            8 if name in _UNSAFE else each for name, each in zip(names, weights, strict=True)
        ]
    drawn = []
    for name in rng.choices(names, weights, k=rng.choice([0, 1, 1, 1, 2, 2, 3])):
        kind = FAULTS[name]
        targets = [each for each in kind.on if each in messages]
        on = rng.choice([each for each in targets if each != "sensor" or name not in _UNANSWERED])
        after = rng.randrange(sweeps if kind.unit == "sweeps" else messages[on])
        fault = {"fault": name, "on": on, "after": after * (rng.random() < 0.9)}
        if "duration_s" in kind.params:
            fault["duration_s"] = rng.choice([0.1, 0.5, 0.5, math.inf])
        elif kind.condition:
            fault["count"] = rng.choice([None, None, rng.randint(1, 6), rng.randint(7, 40)])
        else:
            fault["count"] = rng.choice([1, 1, 2, 4] + [None] * (name in _READ_LOW - _SLOW))
        drawn.append(fault | {k: v for k, v in _sizes(rng, name).items() if k in kind.params})
    # No analyzer can see a carrier that is on against its orders and out of sight at once.
    if LOW_LOSS in scenario["paths"] and any(each["fault"] == "false_off" for each in drawn):
        return [each for each in drawn if each["fault"] not in ("carrier_drop", "open_cable")]
    return drawn


def _sizes(rng: Random, name: str) -> dict:
    return {
        "drop_db": rng.choice([1.5, 2.5, 4.0, 8.0, 15.0]),
        "shift_hz": rng.choice([-1, 1]) * rng.choice([0.5e6, 2e6, 10e6]),
        "top_hz": rng.choice([3.6e9, 8e9]),
        "delay_s": 0.002 if name == "small_chunks" else rng.choice([0.3, 1.5]) * TIMEOUT_S,
        "holdoff_s": 0.3,
        "text": rng.choice(["9.91E37", "9.9E37", "-9.9E37"]),
    }


def _spur(rng: Random, mask) -> dict:
    """A tone or a patch of noise, about as strong as the limit, sometimes on the row's edge."""
    (low_hz, high_hz), width_hz = mask.span_hz, mask.bandwidth_hz
    at_hz = rng.uniform(low_hz + width_hz / 2, max(high_hz - width_hz / 2, low_hz + width_hz / 2))
    level_dbm = float(mask.limit_dbm(at_hz)) + rng.uniform(-1.2, 1.2)
    if (kind := rng.random()) < 0.35 and at_hz > 4 * width_hz:
        bands = rng.uniform(0.3, 4)
        level_dbm += 10 * math.log10(max(bands, 1))
        noise = {"width": f"{bands * width_hz:.0f} Hz", "level": f"{level_dbm:.2f} dBm"}
        return {"frequency": f"{at_hz:.0f} Hz", **noise}
    if kind > 0.8 and mask.inside:
        beyond_hz = rng.choice([0.0, 0.0, 0.1 * width_hz])
        at_hz = rng.choice([low_hz - beyond_hz, high_hz + beyond_hz])
    return {"frequency": f"{at_hz:.0f} Hz", "level": f"{level_dbm:.2f} dBm"}


def tune(made: dict, case, rules, interferer_hz, knob, wanted_db: float) -> None:
    """Turn a knob of the amplifier until the worst of these rules has about this margin."""
    key, unit, value, per_db = knob
    level_dbm = case.requirements.transmitter.rated_power_dbm - 30
    for _ in range(3):
        made["transmitter"]["amplifier"][key] = f"{value:.2f} {unit}"
        spectrum = Simulator(made).truth_for(setup_of(case), interferer_hz, level_dbm)
        worst_db = min(margin_db(spectrum, rule, interferer_hz) for rule in rules)
        value += per_db * max(min(worst_db - wanted_db, 12), -20)
