"""Made-up results of a 43 dBm, 20 MHz base station, shaped as a run's are."""

import math
import random
from dataclasses import replace

from rfconform.results import (
    CarrierRecord,
    CaseRecord,
    Check,
    Curve,
    InstrumentRecord,
    Note,
    PathRecord,
    Results,
    Settings,
    StandardRecord,
    verdict_of,
)

MHZ = 1e6
CENTER = 2140
CHANNELS = [(12.5, 4.5), (17.5, 4.5), (20, 19.08), (40, 19.08)]
MASKS = [  # test, start, stop, measurement bandwidth, limit at the start and at the stop
    ("oob", 2100, 2119.5, 1, -13, -13),
    ("oob", 2119.95, 2124.95, 0.1, -12.5, -12.5),
    ("oob", 2124.95, 2129.95, 0.1, -12.5, -5.5),
    ("oob", 2150.05, 2155.05, 0.1, -5.5, -12.5),
    ("oob", 2155.05, 2160.05, 0.1, -12.5, -12.5),
    ("oob", 2160.5, 2180, 1, -13, -13),
    ("spurious", 0.009, 0.15, 0.001, -13, -13),
    ("spurious", 0.15, 30, 0.01, -13, -13),
    ("spurious", 30, 1000, 0.1, -13, -13),
    ("spurious", 1000, 1884.5, 1, -13, -13),
    ("spurious", 1884.5, 1915.7, 0.3, -41, -41),
    ("spurious", 1915.7, 2010, 1, -13, -13),
    ("spurious", 2010, 2025, 1, -52, -52),
    ("spurious", 2025, 2100, 1, -13, -13),
    ("spurious", 2180, 12750, 1, -13, -13),
]
POSITIONS = [2117.5, 2122.5, 2127.5, 2152.5, 2157.5, 2162.5]


def check(**fields):
    usual = {
        "test": "spurious",
        "clause": "5.1",
        "verdict": "PASS",
        "name": "2010–2025 MHz",
        "frequency_hz": 2017.5e6,
        "bandwidth_hz": 1e6,
        "value": -57.25,
        "limit": -52.0,
        "margin_db": 5.25,
    }
    return Check(**usual | fields)


def by_the_absolute_limit():
    """An ACLR channel that misses its ratio."""
    ratio = {"value": -41.5, "limit": -44.2, "unit": "dBc", "bandwidth_hz": 19.08e6}
    absolute = {"decided_by": "absolute", "absolute_dbm": -18.25, "absolute_limit_dbm": -13.0}
    return check(test="aclr", clause="1.1(1)", name="+20 MHz", **ratio, **absolute)


def undecided(base, verdict="INCONCLUSIVE", cause="floor", reason="Too noisy. Add a filter."):
    blank = dict.fromkeys(["value", "margin_db", "method", "settings", "uncertainty_db"])
    return replace(base, verdict=verdict, cause=cause, reason=reason, upper_bound=False, **blank)


def results(checks, **fields):
    carriers = [CarrierRecord(CENTER * MHZ, 20 * MHZ, 43.0, 42.91)]
    names = dict.fromkeys(check.case for check in checks)
    usual = {
        "verdict": verdict_of(checks),
        "simulated": True,
        "finished": True,
        "name": "Band n1 macro cell, 20 MHz",
        "started": "2026-04-01T09:30:00+09:00",
        "ended": "2026-04-01T09:31:10+09:00",
        "software": "rfconform 0.1.0",
        "device": {"name": "Macro radio", "model": "RU-2100", "serial": "SN-0042"},
        "operator": "Operator 7",
        "laboratory": "RF laboratory 2",
        "environment": {"temperature": "23 °C", "humidity": "45 %"},
        "standard": StandardRecord(
            "mic-nr-fdd",
            "Draft of MIC Notice No. 251 of 2020",
            "令和2年総務省告示第251号（案）",
            [Note("R3", "The interferer's own 5 MHz is not judged.", "妨害波の帯域は判定しない。")],
        ),
        "uncertainty_budget_db": {"mismatch": 0.35, "path_loss": 0.3},
        "sweep_time_s": 14.2,
        "instruments": [
            InstrumentRecord(
                *("analyzer", "Keysight", "N9030B", "MY0001", "A.33.03"),
                resource="TCPIP::127.0.0.1::5025::SOCKET",
                calibrated="2025-10-01",
                calibration_due="2026-10-01",
            ),
            InstrumentRecord("generator", "Keysight", "N5182B", "MY0002", "B.01.96"),
        ],
        "paths": [PathRecord("main", "40.0 to 43.5 dB over 9 kHz to 13 GHz (cable.s2p)")],
        "cases": [CaseRecord(name, "base", "n1", 43.0, carriers) for name in names],
        "checks": checks,
    }
    return Results(**usual | fields)


def measured(case="", drive_db=0.0, kinds=("modulated",), points=200):
    """One case's checks and curves. It fails from a drive of about 4 dB."""
    noise = random.Random(case)
    passes = [(None, None)] + [(kind, mhz * MHZ) for kind in kinds for mhz in POSITIONS]
    checks, curves = [], []
    for kind, at_hz in passes:
        for made, curve in _pass(noise, drive_db + noise.random() * bool(kind), at_hz, points):
            if kind:
                made = replace(
                    made, test="intermod", kind=made.test, interferer=kind, interferer_hz=at_hz
                )
            checks.append(replace(made, case=case))
            if curve:
                holes = [(at_hz - 2.5e6, at_hz + 2.5e6)] if kind else []
                curves.append(replace(curve, interferer=kind, interferer_hz=at_hz, holes_hz=holes))
    return checks, curves


def _pass(noise, drive_db, interferer_hz, points):
    for offset, width in [(side * offset, width) for side in (-1, 1) for offset, width in CHANNELS]:
        hz = (CENTER + offset) * MHZ
        dbc = -46 - 0.45 * abs(offset) + 10 * math.log10(width / 10) + drive_db + noise.random()
        made = _judged("aclr", hz - width * MHZ / 2, hz + width * MHZ / 2, hz, width, dbc, -44.2)
        made = replace(made, name=f"{offset:+g} MHz / {width:g} MHz", unit="dBc")
        if hz == interferer_hz:
            yield undecided(made, "NOT_APPLICABLE", "excluded", "Under the interferer."), None
        else:
            yield made, Curve("aclr", width * MHZ, [hz], [43 + dbc], [43 - 44.2])
    for test, start, stop, width, first, last in MASKS:
        shares = [n / (points - 1) for n in range(points)]
        hz = [(start + (stop - start) * share) * MHZ for share in shares]
        limits = [first + (last - first) * share for share in shares]
        levels = [_density(at, drive_db) + 10 * math.log10(width) + noise.random() for at in hz]
        if stop == 12750:
            levels[round((4280 - start) / (stop - start) * points)] = -24 + drive_db
        worst = max(range(points), key=lambda n: levels[n] - limits[n])
        made = _judged(test, hz[0], hz[-1], hz[worst], width, levels[worst], limits[worst])
        yield made, Curve(test, width * MHZ, hz, levels, limits)


def _density(hz, drive_db):
    return max(-61, -11 + drive_db - 0.8 * (abs(hz / MHZ - CENTER) - 10))


def _judged(test, start_hz, stop_hz, hz, width, value, limit):
    bound = test != "aclr" and limit - value > 10
    return Check(
        *(test, {"aclr": "1.1(1)", "oob": "4.1", "spurious": "5.1"}[test]),
        *("PASS" if value <= limit else "FAIL", hz, width * MHZ, value, limit),
        margin_db=limit - value,
        name=f"{start_hz / MHZ:g}–{stop_hz / MHZ:g} MHz",
        start_hz=start_hz,
        stop_hz=stop_hz,
        upper_bound=bound,
        uncertainty_db=0.62,
        method="search" if bound else "dwell",
        settings=Settings(start_hz, stop_hz, 30e3, 2001, "rms", 0.25, 10.0, "main", 40.3),
    )


def single(drive_db=0.0, kinds=("modulated",), **fields):
    checks, curves = measured("", drive_db, kinds)
    return results(checks, **fields), lambda case: curves


def unfinished():
    checks, curves = measured()
    checks[14] = undecided(checks[14], cause="coupling", reason="AC-coupled. Allow DC coupling.")
    checks[60:] = [undecided(c, cause="unfinished", reason="Stopped. Resume.") for c in checks[60:]]
    run = results(checks, finished=False, stopped_by="Ctrl-C", rf_left_on=["generator"])
    return run, lambda case: curves[:14] + curves[15:60]


def campaign(count, points=200):
    """Every fourth case fails, from the third on."""
    kinds = [measured("", drive_db, points=points) for drive_db in (0, 1.5, 5, -2)]
    cases = {f"n1 20 MHz, port {n + 1}": kinds[n % 4] for n in range(count)}
    checks = [replace(c, case=name) for name, (made, _) in cases.items() for c in made]
    return results(checks, name="Band n1, every port"), lambda case: cases[case][1]
