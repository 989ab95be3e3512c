"""A mobile's power while it sends no carrier: a mask over its whole transmit band."""

from pydantic import Field

from rfconform.formats.model import Text
from rfconform.formats.units import format_span
from rfconform.limits.carrier_edges import Layout, number_parts
from rfconform.limits.requirements import Line, Mask
from rfconform.limits.rows import CarrierRow, Clause, Exemption, Limit, Noted, Per
from rfconform.procedures.procedure import Procedure


class CarrierOffRow(CarrierRow):
    """A limit on every measurement band inside the transmit band."""

    limit: Limit
    per: Per


class CarrierOff(Noted):
    """The power in the transmit band while no carrier is sent."""

    clause: Clause
    exempt: Exemption | None = None
    rows: dict[Text, CarrierOffRow] = Field(description="One for each channel bandwidth.")


class CarrierOffTest(Procedure[tuple[Mask, ...]]):
    name = "carrier_off"
    title = "Power with no carrier", "搬送波を送信していないときの電力"
    short_title = "Carrier off", "搬送波オフ時"
    plot, is_emission = "ranges", True
    source = "regulations"
    sections = {"mobile": CarrierOff}
    transmitter_on = False

    def expand(self, section: CarrierOff, layout: Layout) -> tuple[Mask, ...]:
        """Empty unless each carrier has a row, so that none goes unjudged."""
        band, masks, rows = layout.band_row.mobile, [], section.rows.values()
        assert band
        widths_hz = {carrier.bandwidth_hz for carrier in layout.carriers}
        if not all(any(row.holds_for(layout.scope, hz) for row in rows) for hz in widths_hz):
            return ()
        layout.cite(self.name, section.notes)
        for row in rows:
            if any(row.holds_for(layout.scope, hz) for hz in widths_hz):
                layout.cite(self.name, row.notes)
                masks.append(
                    Mask(
                        test=self.name,
                        clause=section.clause,
                        name=format_span(band.low_hz, band.high_hz),
                        start_hz=band.low_hz,
                        stop_hz=band.high_hz,
                        bandwidth_hz=row.per,
                        lines=(Line(row.limit),),
                        inside=True,
                        source=self.source,
                        transmitter_on=self.transmitter_on,
                    )
                )
        return number_parts(masks)


PROCEDURE = CarrierOffTest()
