"""What can be refused before any RF is on. Most of it needs no instrument."""

from collections.abc import Sequence
from datetime import date

from rfconform.bench.bench_file import FEEDS, MAIN, BenchSetup
from rfconform.bench.opening import instruments_of
from rfconform.bench.roles import Generator
from rfconform.formats.units import format_hz, format_span
from rfconform.messages import run as messages
from rfconform.plan.load import Plan
from rfconform.plan.routes import unsafe_routes
from rfconform.plan.steps import Step
from rfconform.run.power_sensor import refuse_unfit_sensor


def refuse_mismatch(plan: Plan, setup: BenchSetup) -> None:
    """Raise InputError unless this bench can run this plan without harm."""
    keys, error = setup.keys, setup.document.error
    if test := plan.generator_test:
        if not keys.generator:
            problem = f"{test} needs a generator, and {setup.document.path} has none"
            remedy = f"add a generator to the bench file, or list the tests without {test}"
            raise plan.document.error(("tests",), problem, remedy)
        for generator, feed in zip(setup.generators, FEEDS, strict=False):
            if feed not in setup.feeds:
                remedy = f"add {feed}: {{loss: 3 dB}}, with the loss from it to the antenna port"
                raise error(("paths",), f"{test} needs the path from the {generator}", remedy)
    if plan.keys.decision == "guarded" and not setup.budget_db:
        problem = f"guarded acceptance needs an uncertainty, and {setup.document.path} states none"
        remedy = "add uncertainty: {analyzer: 0.5 dB, path_loss: 0.3 dB} to the bench file"
        raise plan.document.error(("decision",), problem, remedy)
    if keys.dut.control == "none" and len(plan.cases) > 1:
        problem = f"the plan has {len(plan.cases)} cases, but nothing controls the transmitter"
        raise error(
            ("dut",), problem, "set dut.control to manual, command or plugin, or use --only"
        )
    on, off = (plan.tests_with(transmitter_on=each) for each in (True, False))
    if keys.dut.control == "none" and on and off:
        problem = (
            f"{on[0]} needs the transmitter on and {off[0]} needs it off, but nothing controls it"
        )
        remedy = f"set dut.control to manual, command or plugin, or run {' and '.join(off)} alone"
        raise error(("dut",), problem, remedy)
    refuse_hot_switching(setup)
    refuse_unknown_cable(plan, setup)
    _refuse_harm(plan, setup)


def refuse_hot_switching(setup: BenchSetup) -> None:
    switch, controlled = setup.switch, setup.keys.dut.control != "none"
    if switch and not (controlled or switch.manual or switch.allow_hot_switching):
        problem = "the switch would move with RF on, since nothing controls the transmitter"
        remedy = "set dut.control, or allow_hot_switching: true if the switch is rated for it"
        raise setup.document.error(("switch",), problem, remedy)


def refuse_manual_without_terminal(setup: BenchSetup) -> None:
    """For a run with no terminal."""
    if setup.keys.dut.control == "manual":
        problem = "the transmitter is set by a person, and there is no terminal to ask at"
        raise setup.document.error(
            ("dut",), problem, "run from a terminal, or use command or plugin"
        )
    if setup.switch and setup.switch.manual:
        problem = "a person changes between the routes, and there is no terminal to ask at"
        raise setup.document.error(("paths",), problem, "run from a terminal, or add a SCPI switch")


def expired(setup: BenchSetup, today: date) -> list[str]:
    found = [
        messages.CALIBRATION_DUE(role=name, day=entry.calibration_due)
        for name, entry in instruments_of(setup).items()
        if entry.calibration_due and entry.calibration_due < today
    ]
    return found + [
        messages.LOSS_EXPIRED(path=name, day=loss.expires)
        for name, loss in setup.losses.items()
        if loss.expires and loss.expires < today
    ]


def refuse_unknown_cable(plan: Plan, setup: BenchSetup) -> None:
    """Without its cable's loss, every level at that port would read low."""
    for port in dict.fromkeys(case.port for case in plan.cases) if setup.ports else ():
        if port is None:
            problem = f"a case names no port, and {setup.document.path} has a cable for each"
            remedy = f"name those to test, as in campaign: {{ports: [{', '.join(setup.ports)}]}}"
            raise plan.document.error(("campaign",), problem, remedy)
        if not setup.cable_of(port):
            problem = f"the plan tests the port {port}, and its cable is not stated"
            remedy = f"add {port}: {{loss: 1 dB}}, with its cable's loss, or correct the name"
            raise setup.document.error(("ports",), problem, remedy)


def refuse_unplayable(
    steps: Sequence[Step], setup: BenchSetup, generators: Sequence[Generator]
) -> None:
    """Once the generators are prepared. A waveform's rate and size show only when it is played."""
    played = ((step.interferer, step.case.port) for step in steps if step.interferer)
    for interferer, port in dict.fromkeys(played):
        feeds = setup.at_port(port).generator_feeds
        for number, (at_hz, level_dbm) in enumerate(interferer.settings(feeds)):
            (role, entry), generator = list(setup.generators.items())[number], generators[number]
            can, at = generator.abilities, format_hz(at_hz)
            waveform = None if generator.uploads else interferer.signals(feeds)[number].waveform
            if not can.min_hz <= at_hz <= can.max_hz:
                reach = format_span(can.min_hz, can.max_hz)
                problem = messages.BEYOND_GENERATOR(at=at, role=role, reach=reach)
                remedy = messages.ANOTHER_GENERATOR(test=interferer.test)
            elif round(level_dbm, 2) > can.max_level_dbm:
                problem = messages.OVER_GENERATOR(
                    at=at, level_dbm=level_dbm, role=role, most_dbm=can.max_level_dbm
                )
                remedy = messages.AMPLIFY()
            elif waveform and waveform.name not in entry.patterns:
                problem = messages.NO_PATTERN(role=role, name=waveform.name)
                remedy = messages.STORE_PATTERN(name=waveform.name)
            else:
                continue
            raise setup.document.error((role,), problem, remedy)


def _refuse_harm(plan: Plan, setup: BenchSetup) -> None:
    most_dbm = setup.keys.analyzer.max_input
    for case in {(case.carriers, case.port): case for case in plan.cases}.values():
        if (level_dbm := unsafe_routes(setup, case).get(MAIN)) is not None:
            problem = (
                f"the route {MAIN} would put {level_dbm:.1f} dBm into the analyzer, "
                f"over its maximum of {most_dbm:g} dBm"
            )
            remedy = f"add at least {level_dbm - most_dbm:.1f} dB of attenuation, and state it"
            raise setup.document.error(("paths", MAIN), problem, remedy)
        refuse_unfit_sensor(setup, case)
        for interferer in plan.interferers(case):
            settings = interferer.settings(setup.at_port(case.port).generator_feeds)
            for (name, entry), (at_hz, level_dbm) in zip(
                setup.generators.items(), settings, strict=False
            ):
                if entry.max_level is not None and level_dbm > entry.max_level + 1e-9:
                    problem = messages.OVER_GENERATOR(
                        at=format_hz(at_hz),
                        level_dbm=level_dbm,
                        role=name,
                        most_dbm=entry.max_level,
                    )
                    raise setup.document.error((name, "max_level"), problem, messages.AMPLIFY())
