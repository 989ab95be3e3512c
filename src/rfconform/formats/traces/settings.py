"""An analyzer's settings, under the names that makers and labs give them in a header."""

import re

from rfconform.bench.roles import Identity
from rfconform.formats.header import Header, key_of
from rfconform.formats.sections import SURELY_HZ, Section
from rfconform.formats.text import fold
from rfconform.formats.traces.points import Array
from rfconform.formats.traces.saved import (
    GAUSSIAN,
    SavedTrace,
    detector_of,
    gaussian_noise_bandwidth_hz,
    trace_mode_of,
)

# A maker is named only from a model number: makers copy each other's layouts.
_MAKERS = {
    "Keysight": r"(N9\d{3}|E44\d\d|E74\d\d)[A-Z]\b",
    "Rohde & Schwarz": r"(FS[A-Z]{1,2}|FP[A-Z]|Z[NV][HL]|ES[RUW]|ES[CP]I)(\d|\b)",
    "Anritsu": r"M[ST][28]\d{3,4}[A-Z]\b",
    "Siglent": r"S[HSV]A\d{3}",
    "Rigol": r"DSA[78]\d\d\b",
}
_KEYSIGHT_GAUSSIAN = 1.056  # noise bandwidth over 3 dB width
_LONGEST_SWEEP_S = 10_000
_MODEL = ("model", "machinemodule", "machinemodel", "instrument")
_RBW = ("rbw", "resolutionbandwidth", "resolutionbandwidthrbw", "resbw", "resbandwidth")
_VBW = ("vbw", "videobandwidth", "videobandwidthvbw", "videobw")
_OFFSET = ("refleveloffset", "referenceleveloffset", "refoffset", "referenceoffset", "leveloffset")
_SWEEP_TIME = ("sweeptime", "swt", "swptime")
_ATTENUATION = ("attenuation", "att", "atten", "rfatt", "rfattenuator", "rfattenuation")
_TRANSDUCERS = ("transducer", "primarytransducer", "secondarytransducer")
_CORRECTIONS = (*_TRANSDUCERS, "correction", "corrections", "applycorrections")
MINIMUM = re.compile(r"(?<![a-z])min(imum)?\b(?! ?hold)")


def trace_of(
    section: Section,
    frequency_hz: Array,
    level_dbm: Array,
    heading: str,
    order: int,
    place: int,
    in_hz: bool,
) -> SavedTrace:
    """The trace that is number `order` in its section, and number `place` in its file."""
    header, own, instrument = section.header, section.own, identity_of(section.header)
    rbw_hz = _width_hz(header, in_hz, *_RBW)
    averaged = header.text("averagetype", "averagemode", "avgtype")
    detector = own.text("detector", "tracedetector", "detection", "detectortype", column=order)
    mode = _mode_in(heading) or own.text("tracetype", "tracemode", column=order)
    attenuation_db = header.number(*_ATTENUATION)
    if attenuation_db is not None:
        attenuation_db += header.number("elatt") or 0  # the electronic attenuator's
    offset_db = header.number(*_OFFSET)
    corrected = {header.is_on(name) for name in _CORRECTIONS} - {None}
    coupling = fold(header.text("rfcoupling", "inputcoupling", "coupling"))
    count = header.number("sweepcount", "averagecount", "avgcount", "averages")
    return SavedTrace(
        frequency_hz,
        level_dbm,
        section.table.file,
        f"{instrument.maker} table".strip(),
        number=_number(section, heading, order) or place,
        instrument=instrument,
        rbw_hz=rbw_hz,
        vbw_hz=_width_hz(header, in_hz, *_VBW),
        noise_bandwidth_hz=_noise_bandwidth_hz(header, rbw_hz, instrument.maker),
        detector=detector_of(detector, averaged),
        trace_mode=trace_mode_of(mode, averaged),
        sweep_time_s=_sweep_time_s(header, instrument.maker),
        sweep_count=int(count) if count and 1 <= count < 1e9 else None,
        attenuation_db=attenuation_db,
        offset_db=(offset_db or 0.0) - (header.number("externalgain", "extgain") or 0.0),
        transducer_on=any(corrected) if corrected else None,
        ac_coupled=coupling == "ac" if coupling else None,
        noise_corrected=header.is_on(
            "noisefloorextension", "nfe", "noisecancellation", "noisecorrection"
        ),
    )


def identity_of(header: Header) -> Identity:
    firmware = header.text("firmwareversion", "firmware", "mcuversion", "version")
    serial = header.text("serial", "serialnumber", "sn")
    for row in header.rows:
        model, _, after = row.cell(1).partition(" - ")
        if re.fullmatch(r"[A-Za-z]\.\d+\.\d+\S*", row.cells[0]):  # the firmware, then the model
            return Identity(_maker_of(model), model, serial, row.cells[0])
        if key_of(row) in _MODEL or (key_of(row) == "type" and _maker_of(model)):
            if re.fullmatch(r"[\d.]+\.\d+", row.cell(2)):
                return Identity(_maker_of(model), model, serial, row.cell(2))
            return Identity(_maker_of(model), model, serial or after or row.cell(2), firmware)
    return Identity("", "", "", "")


def _maker_of(model: str) -> str:
    makers = (name for name, form in _MAKERS.items() if re.search(rf"\b{form}", model.upper()))
    return next(makers, "")


def refuse_computed(section: Section, order: int) -> None:
    header, name = section.header, fold(section.own.text("tracename", column=order))
    result = fold(header.text("tracevariablez"))  # where the file says which trace holds it
    for key in ("tracemath", "normalize", "psdmode"):
        if header.is_on(key, column=order) and (key != "tracemath" or result in ("", name)):
            problem = "a trace is computed, by trace math, normalisation or as a density"
            raise header.table.error(header.row(key), problem, "switch that off and sweep again")


def _width_hz(header: Header, in_hz: bool, *names: str) -> float | None:
    """A small bare number may be in kHz."""
    width_hz = header.hz(*names)
    return width_hz if in_hz or (width_hz or 0) >= SURELY_HZ else header.hz(*names, unit="")


def _mode_in(heading: str) -> str:
    """Average alone is no trace mode: a lab's Average Power may come from an RMS detector."""
    named = re.search(r"(max|min) ?hold|clear.?write|(?<=^sa )average|trace average", heading)
    return named[0] if named else "min hold" * bool(MINIMUM.search(heading))


def _number(section: Section, heading: str, order: int) -> int | None:
    titles = [row for row in section.titles if re.fullmatch(r"trace(\d*|[a-f])", key_of(row))]
    title = " ".join(titles[-1].cells) if titles else ""
    for text, index in (
        (heading, 0),
        (section.own.text("tracename", column=order), 0),
        (title, order - 1),
    ):
        if names := re.findall(r"trace[- ]*(\d\d?|[a-f])\b", fold(text))[index:]:
            return int(names[0]) if names[0].isdigit() else " abcdef".index(names[0])
    return None


def _sweep_time_s(header: Header, maker: str) -> float | None:
    """A bare number from a known maker is in seconds, but Siglent may write microseconds."""
    stated_s, bare = header.seconds(*_SWEEP_TIME, unit=""), header.seconds(*_SWEEP_TIME)
    if stated_s is not None or bare is None:
        return stated_s
    if maker == "Siglent":
        return bare / 1e6 if bare > _LONGEST_SWEEP_S else None
    return bare if maker else None


def _noise_bandwidth_hz(header: Header, rbw_hz: float | None, maker: str) -> float | None:
    """For a Gaussian filter, the 6 dB width is √2 times the 3 dB width, and the impulse bandwidth
    is √2 times the noise bandwidth."""
    shape = fold(" ".join(map(header.text, ("rbwfilter", "rbwfilterbw", "filtertype"))))
    if rbw_hz is None or not shape:
        return gaussian_noise_bandwidth_hz(rbw_hz)
    if re.search("flat|chan|cfil|rrc|noise", shape):
        return rbw_hz  # a flat top's is a little over its width, so band power errs high
    if "impulse" in shape:
        return rbw_hz / 2**0.5
    factor = _KEYSIGHT_GAUSSIAN if maker == "Keysight" else GAUSSIAN
    return rbw_hz * factor / (2**0.5 if re.search("6 ?db|emi|cispr|mil", shape) else 1)
