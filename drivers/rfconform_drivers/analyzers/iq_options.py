"""The I/Q bandwidth depends on an analyzer's options: finding it, and naming what is missing."""

from collections.abc import Mapping

from rfconform.bench.roles import Unsupported
from rfconform_drivers import scpi
from rfconform_drivers.instrument import Instrument
from rfconform_drivers.session import Refused

Options = Mapping[float, str]  # ascending: a bandwidth in Hz, and the option that gives it

_TOO_WIDE = {-221, -222, -224, -241}
_LEAST_HZ = 5e6  # NR's narrowest carrier


def set_widest(
    analyzer: Instrument, header: str, wanted_hz: float, options: Options, ratio: float = 1.0
) -> float:
    """Set this bandwidth times `ratio`, or the widest that is accepted. Returns the read-back."""
    *wider_hz, least_hz = wanted_hz, *(hz for hz in reversed(list(options)) if hz < wanted_hz)
    for width_hz in wider_hz:
        try:
            analyzer.link.send(f"{header} {ratio * width_hz:.13g}")
            break
        except Refused as refusal:
            if not refusal.codes <= _TOO_WIDE:
                raise
    else:
        analyzer.link.send(f"{header} {ratio * least_hz:.13g}")
    return scpi.number(analyzer.link.ask(f"{header}?")[0])


def narrowed_hz(
    analyzer: Instrument, got_hz: float, wanted_hz: float, options: Options
) -> float | None:
    """A capture's `bandwidth_hz`. If it is less than was wanted, the user is told."""
    if got_hz >= 0.999 * wanted_hz:
        return None
    name = next((name for hz, name in options.items() if hz >= wanted_hz and name), None)
    remedy = f"for all of it, use an analyzer with {f'option {name}' if name else 'more bandwidth'}"
    problem = f"captures only the middle {got_hz / 1e6:g} MHz of {wanted_hz / 1e6:g} MHz as I/Q"
    if got_hz < _LEAST_HZ:
        raise analyzer.fault(f"{problem}, which is too little", remedy)
    analyzer.warn(problem, remedy)
    return got_hz


def missing(analyzer: Instrument, refusal: Refused, needed: str) -> Unsupported:
    """An error to raise, when the I/Q application does not open."""
    problem = f"cannot capture I/Q ({' / '.join(refusal.entries[:3])})"
    remedy = f"it needs {needed}; without that, leave the tests that need I/Q out of the plan"
    return Unsupported(str(analyzer.fault(problem, remedy)))
