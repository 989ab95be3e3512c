"""Write a trace as an analyzer would save it. `detector` is rms, peak, sample, average or min."""

from pathlib import Path


def write_keysight(path, frequency_hz, level_dbm, rbw_hz, detector, sweep_time_s, attenuation_db):
    words = {"rms": "Average", "min": "NegPeak"}
    lines = [
        "Trace",
        "Swept SA",
        "A.33.03,N9020B",
        "526 B25 P26 ,01",
        "Segment,0",
        f"Number of Points,{len(frequency_hz)}",
        f"Sweep Time,{float(sweep_time_s)!r}",
        f"Start Frequency,{float(frequency_hz[0])!r}",
        f"Stop Frequency,{float(frequency_hz[-1])!r}",
        "Average Count,0",
        f"Average Type,{'Power(RMS)' if detector == 'rms' else 'LogPower(Video)'}",
        f"RBW,{rbw_hz:.15g}",
        "RBW Filter,Gaussian",
        "RBW Filter BW,3dB",
        f"VBW,{10 * rbw_hz:.15g}",
        "RF Coupling,DC",
        f"Attenuation,{attenuation_db:g}",
        "Ref Level Offset,0",
        "External Gain,0",
        "Trace Type,Clearwrite",
        f"Detector,{words.get(detector, detector.title())}",
        "Trace Math,Off",
        "Normalize,Off",
        "Trace Name,Trace1",
        "X Axis Units,Hz",
        "Y Axis Units,dBm",
        "DATA",
    ]
    return _write(path, lines, frequency_hz, level_dbm, ",")


def write_rohde_schwarz(
    path, frequency_hz, level_dbm, rbw_hz, detector, sweep_time_s, attenuation_db
):
    words = {"peak": "MAXPEAK", "min": "MINPEAK"}
    start_hz, stop_hz = frequency_hz[0], frequency_hz[-1]
    lines = [
        "Type;FSW-26;",
        "Version;5.00;",
        "Mode;ANALYZER;",
        "Transducer;OFF;",
        f"Center Freq;{(start_hz + stop_hz) / 2:f};Hz",
        f"Start;{start_hz:f};Hz",
        f"Stop;{stop_hz:f};Hz",
        f"Span;{stop_hz - start_hz:f};Hz",
        "Level Offset;0.000000;dB",
        f"Rf Att;{attenuation_db:f};dB",
        "El Att;0.000000;dB",
        f"RBW;{rbw_hz:f};Hz",
        f"VBW;{10 * rbw_hz:f};Hz",
        f"SWT;{sweep_time_s:f};s",
        "x-Unit;Hz;",
        "y-Unit;dBm;",
        "Trace;1;",
        "Trace Mode;CLR/WRITE;",
        f"Detector;{words.get(detector, detector.upper())};",
        f"Values;{len(frequency_hz)};",
    ]
    return _write(path, lines, frequency_hz, level_dbm, ";")


def _write(path, header, frequency_hz, level_dbm, separator):
    points = zip(frequency_hz, level_dbm, strict=True)
    lines = header + [f"{float(x)!r}{separator}{float(y)!r}" for x, y in points]
    Path(path).write_text("\n".join(lines) + "\n", encoding="ascii", newline="\r\n")
    return Path(path)
