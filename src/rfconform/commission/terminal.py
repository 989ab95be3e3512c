"""What the rfconform bench commands print."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from rich.console import Console

from rfconform.bench.bench_file import FEEDS
from rfconform.commission.analyzer_input import NOTICE_HZ, SAFE_DB, attenuation_db
from rfconform.commission.calibrate import BLOCKED_DB, Calibrated
from rfconform.commission.check import Checked
from rfconform.commission.dynamic_range import (
    ENOUGH_DB,
    GRADES,
    RowBudget,
    most_level_dbm,
    port_noise_dbm_hz,
)
from rfconform.commission.selftest import Finding
from rfconform.formats.units import format_hz, format_span
from rfconform.procedures.registry import PROCEDURES
from rfconform.report.columns import Row, say, show_table
from rfconform.report.text import for_console

_STYLES = {"can": "", "marginal": "yellow", "cannot": "bold red"}
_TITLES = {"carrier": "Carriers"} | {name: test.title[0] for name, test in PROCEDURES.items()}


def show_checked(console: Console, checked: Checked, *, every: bool = False) -> None:
    for instrument in checked.instruments:
        say(console, f"{instrument.name}: {instrument.identity}", "bold")
        for line in (*instrument.details, *_abilities(checked, instrument.name)):
            say(console, line, indent=2)
        for sentence in instrument.warnings:
            say(console, f"Warning: {sentence}", "yellow", indent=2)
        if instrument.problem:
            say(console, f"FAILED: {instrument.problem}", "bold red", indent=2)
    console.print()
    for name, loss in checked.setup.losses.items():
        say(console, f"path {name}: {loss.description}", "bold")
        for line in _of_route(checked, name):
            say(console, line, indent=2)
    for sentence in checked.expired:
        say(console, f"Warning: {sentence}", "yellow")
    if checked.plan:
        console.print()
        say(console, checked.plan.name, "bold")
        _show_rows(console, checked.row_budgets, every)
        for sentence in checked.left_out:
            say(console, sentence)
        for sentence in checked.warnings:
            say(console, f"Warning: {sentence}", "yellow")
    console.print()
    for line in _conclusion(checked):
        say(console, line, "bold red" if checked.exit_status else "green")


def _abilities(checked: Checked, name: str) -> Iterator[str]:
    facts = checked.facts
    if name == "analyzer" and (analyzer := facts.analyzer):
        preamp = "with" if analyzer.has_preamp else "no"
        yield f"{format_span(analyzer.min_hz, analyzer.max_hz)}, {preamp} preamplifier"
        if analyzer.max_hz < NOTICE_HZ[1]:
            yield f"Cannot measure {format_span(analyzer.max_hz, NOTICE_HZ[1])}: out of its range."
        if analyzer.ac_coupled_below_hz:
            remedy = (
                "It did not accept DC coupling."
                if checked.setup.keys.analyzer.allow_dc_coupling
                else "If no DC voltage can reach it, set allow_dc_coupling: true."
            )
            under = format_hz(analyzer.ac_coupled_below_hz)
            yield f"Cannot measure under {under}: the input is AC-coupled. {remedy}"
        for with_preamp, floor in facts.floors.items():
            at_db = attenuation_db(analyzer, SAFE_DB)
            yield (
                f"Noise{' with the preamplifier' * with_preamp}: "
                f"{floor.at(min(2e9, analyzer.max_hz)):.1f} dBm/Hz near "
                f"{format_hz(min(2e9, analyzer.max_hz))}, measured at {at_db:g} dB of attenuation "
                "and scaled to 0 dB"
            )
    if name == "sensor" and not checked.setup.sensor_loss:
        yield "For calibration only. Give it a loss, and a run checks the main path against it."
    if generator := facts.generators.get(name):
        most_dbm = most_level_dbm(checked.setup, name, generator)
        plays = "takes uploaded waveforms"
        if not facts.uploads[name]:
            named = ", ".join(checked.setup.generators[name].patterns) or "none"
            plays = f"plays stored patterns; the bench file names {named}"
        yield f"{format_span(generator.min_hz, generator.max_hz)}, up to {most_dbm:g} dBm, {plays}"


def _of_route(checked: Checked, name: str) -> Iterator[str]:
    if not (route := checked.setup.routes.get(name)):
        return
    loss = route.loss
    for low_hz, high_hz in ((NOTICE_HZ[0], loss.low_hz), (loss.high_hz, NOTICE_HZ[1])):
        if low_hz < high_hz:
            yield f"Cannot measure {format_span(low_hz, high_hz)}: no loss is stated there."
    if floor := checked.facts.floors.get(route.preamp):
        low_hz, high_hz = max(loss.low_hz, 30e6), min(loss.high_hz, floor.edges_hz[-1])
        if low_hz < high_hz:
            at_hz = np.linspace(low_hz, high_hz, 1001)
            noise_dbm = port_noise_dbm_hz(route, floor, at_hz, 0.0) + 60
            yield (
                f"Floor at the port: {noise_dbm.min():.1f} to {noise_dbm.max():.1f} dBm/MHz over "
                f"{format_span(low_hz, high_hz)}, plus the attenuation that the carrier needs"
            )
    elif checked.facts.analyzer:
        yield "Cannot be used: it asks for a preamplifier, and the analyzer has none."


def _show_rows(console: Console, row_budgets: list[RowBudget], every: bool) -> None:
    """A campaign shows each row's worst case, and of a test that is in order only its worst row."""
    if not row_budgets:
        say(console, "Without the analyzer, no row can be judged.")
        return
    cases = list(dict.fromkeys(each.case for each in row_budgets))
    notes: dict[str, int] = {}

    def row(each: RowBudget) -> Row:
        spare_db, spare = each.spare_db, ""
        if spare_db is not None:
            spare = f"{spare_db:.1f} dB" if spare_db >= 0 else f"{-spare_db:.1f} dB missing"
        note = f" ({notes.setdefault(each.remedy, len(notes) + 1)})" if each.remedy else ""
        return Row([f"  {each.name}", each.how, spare, each.grade + note], _STYLES[each.grade])

    rows = []
    for case in cases if every or len(cases) == 1 else [None]:
        rows += [Row([case], "bold")] if case and len(cases) > 1 else []
        for test, title in _TITLES.items():
            mine = [each for each in row_budgets if each.test == test and case in (None, each.case)]
            rows += [Row([title], "bold")] if mine else []
            if case is not None:
                rows += map(row, mine)
            elif mine:
                for each, about in _summary(mine):
                    rows += [row(each), Row([f"    {about}"], "dim")]
    show_table(console, "*<><", ("Row", "Setting", "Spare", "Measurable"), rows)
    say(console, "A setting is the route and the attenuation, or the generator's level.", "dim")
    for remedy, number in notes.items():
        say(console, f"({number}) {remedy}")


def _summary(row_budgets: list[RowBudget]) -> Iterator[tuple[RowBudget, str]]:
    ranked = sorted(row_budgets, key=lambda each: each.rank)
    troubled = [each for each in ranked if each.grade != "can"]
    for name, count in Counter(each.name for each in troubled).items():
        worst = next(each for each in troubled if each.name == name)
        yield worst, f"in {count} {'case' if count == 1 else 'cases'}; the worst is {worst.case}"
    if not troubled:
        yield ranked[0], f"the worst of {len(ranked)} rows, in {ranked[0].case}"


def _conclusion(checked: Checked) -> Iterator[str]:
    failed = [instrument for instrument in checked.instruments if instrument.problem]
    for instrument in failed:
        yield f"The {instrument.name} at {instrument.resource} does not work."
    if not failed:
        simulated = any(instrument.simulated for instrument in checked.instruments)
        yield f"Every instrument answers.{' The bench is SIMULATED.' * simulated}"
    if checked.refusal:
        yield f"A run would be refused: {checked.refusal}"
    if counts := Counter(each.grade for each in checked.row_budgets):
        yield "Rows: " + ", ".join(f"{counts[grade]} {grade}" for grade in reversed(GRADES)) + "."
        if counts["marginal"]:
            yield f"With under {ENOUGH_DB:g} dB to spare, a row near its limit may be INCONCLUSIVE."


def show_calibrated(console: Console, calibrated: Calibrated) -> None:
    job, at_hz = calibrated.job, calibrated.frequency_hz
    loss_db = np.where(calibrated.loss_db < BLOCKED_DB, calibrated.loss_db, np.nan)
    for note in calibrated.notes:
        say(console, note)
    console.print()
    values = f"{np.nanmin(loss_db):.2f} to {np.nanmax(loss_db):.2f} dB"
    say(
        console, f"{values} over {format_span(at_hz[0], at_hz[-1])}, at {len(at_hz)} points", "bold"
    )
    more_db = np.nan_to_num(loss_db - job.stated.at(at_hz))
    if abs(most_db := more_db[worst := abs(more_db).argmax()]) >= 0.01:
        where = format_hz(round(at_hz[worst], -5) or at_hz[worst])
        say(console, f"Against the bench file, it differs most at {where}: {most_db:+.2f} dB.")
    if calibrated.warning:
        say(console, f"Warning: {calibrated.warning}", "bold yellow")
    if job.path not in FEEDS and calibrated.uncovered:
        say(
            console,
            f"The file does not cover {' or '.join(calibrated.uncovered)}. A loss is never "
            "extrapolated, so rows there stay INCONCLUSIVE unless another route covers them.",
            "yellow",
        )
    console.print(for_console(f"Wrote {job.out}"), soft_wrap=True)
    say(console, f"Put the cables back. In the bench file, give {job.path} this:")
    console.print(for_console(f"    {calibrated.bench_line}"), soft_wrap=True)


def show_finding(console: Console, finding: Finding) -> None:
    style = {True: "", False: "bold red", None: "yellow"}[finding.passed]
    say(console, f"{finding.mark:8}{finding.part}: {finding.name}", style)
    if not finding.passed or finding.name == "the instrument answers *IDN?":
        say(console, finding.detail, indent=10)
