"""A receiver's secondary emissions: masks that hold while the transmitter is off."""

from collections.abc import Iterator
from dataclasses import replace

from pydantic import Field

from rfconform.formats.model import Text
from rfconform.limits.carrier_edges import Layout, number_parts
from rfconform.limits.intervals import interval_of
from rfconform.limits.requirements import Mask
from rfconform.limits.rows import BoundedRange, Clause, Exemption, Noted, Scoped
from rfconform.procedures.procedure import Channels, Fault, Procedure, Where, gaps_between_rows
from rfconform.procedures.spurious import SpuriousRow


class LeftOut(BoundedRange, Scoped):
    """A range in which no row holds."""


class Receiver(Noted):
    """A receiver's secondary emissions."""

    clause: Clause
    exempt: Exemption | None = None
    general: dict[Text, SpuriousRow] = Field(
        min_length=1, description="The table's rows. They leave no hole."
    )
    carve_outs: dict[Text, SpuriousRow] = Field({}, description="In place of the general rows.")
    left_out: dict[Text, LeftOut] = Field({}, description="Ranges in which no row holds.")


class ReceiverTest(Procedure[tuple[Mask, ...]]):
    name = "receiver"
    title = "Receiver emissions", "副次的に発する電波等の限度"
    short_title = "Receiver", "副次発射"
    plot, is_emission = "ranges", True
    source = "regulations"
    sections = {"base": Receiver, "mobile": Receiver}
    transmitter_on = False

    def faults(self, section: Receiver, where: Where, channels: Channels) -> Iterator[Fault]:
        for scope in dict.fromkeys(scope for scope, _, _ in channels):
            rows = {k: interval_of(r) for k, r in section.general.items() if r.holds_in(scope)}
            yield from gaps_between_rows((*where, "general"), rows)

    def expand(self, section: Receiver, layout: Layout) -> tuple[Mask, ...]:
        general, carve_outs = (
            [row for row in table.values() if row.holds_in(layout.scope)]
            for table in (section.general, section.carve_outs)
        )
        left_out = [interval_of(r) for r in section.left_out.values() if r.holds_in(layout.scope)]
        layers = (general, [*left_out, *map(interval_of, carve_outs)]), (carve_outs, left_out)
        layout.cite(self.name, section.notes)
        masks = [
            replace(
                row.mask(self.name, section.clause, piece, layout),
                source=self.source,
                transmitter_on=self.transmitter_on,
            )
            for rows, holes in layers
            for row in rows
            for piece in interval_of(row).without(holes)
            if piece.width_hz > 0
        ]
        return number_parts(sorted(masks, key=lambda mask: mask.span_hz))


PROCEDURE = ReceiverTest()
