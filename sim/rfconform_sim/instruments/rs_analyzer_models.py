"""Rohde & Schwarz FSV, FSW and FSV3000: where they differ."""

from rfconform_sim.instruments.analyzer_commands import SWEEP
from rfconform_sim.instruments.rs_analyzer import RBWS_HZ, RohdeSchwarzAnalyzer
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, NOT_FITTED, Choice, exactly, stepped, text

_TYPES = Choice("SANalyzer IQ")
_FIRST_CHANNEL = "Spectrum"


class Fsv(RohdeSchwarzAnalyzer):
    """It has no channels: TRAC:IQ switches the one display to I/Q."""

    identity = "Rohde&Schwarz,FSV-13,1321.3008K13/SIMULATED,3.70"
    model_top_hz = 13.6e9
    attenuations_db = range(0, 76, 5)
    max_points = 32_001
    preset_points = 691
    max_rate_hz = 128e6
    widths = (32,)
    time_register = False
    centred_bins = False

    def define(self) -> None:
        super().define()

        def enter(mode: str) -> None:
            self.mode = mode
            self.abort()

        self.setting(":INSTrument[:SELect]", Choice("SANalyzer"), "SAN", put=enter)
        self.setting(
            ":TRACe1:IQ[:STATe]",
            FLAG,
            False,
            put=lambda on: enter("IQ" if on else "SAN"),
            get=lambda: self.mode == "IQ",
        )


class Fsw(RohdeSchwarzAnalyzer):
    identity = "Rohde&Schwarz,FSW-26,1331.5003K26/SIMULATED,6.20SP1"
    model_top_hz = 26.5e9
    attenuations_db = range(80)

    def define(self) -> None:
        super().define()
        self.preset("channels", {_FIRST_CHANNEL: "SAN"})  # replaced, never changed in place
        self.command(":INSTrument[:SELect]", self._select, lambda _: self.mode)
        self.command(":INSTrument:CREate[:NEW]", self._create)
        self.command(":INSTrument:CREate:REPLace", self._replace)
        self.command(":INSTrument:DELete", self._delete)
        self.query(":INSTrument:LIST", self._list)
        self.setting(":SYSTem:FORMat:IDENt", Choice("NEW"), "NEW")
        self.setting(":FORMat:DEXPort:XDIStrib", Choice("STARtstop BINCentered"), "STAR", "axis")
        self.setting(":INPut1:GAIN[:VALue]", stepped("DB", (15, 30)), 30)
        self.action(":INPut1:ATTenuation:PROTection:RESet")
        self.setting("[:SENSe1]:CORRection:FRESponse:USER:STATe", NOT_FITTED, False)
        self.setting(f"{SWEEP}:OPTimize", Choice("AUTO SPEed DYNamic"), "AUTO")
        self.query(f"{SWEEP}:DURation", lambda: self.sweep_time_s() + 10e-3)
        self.query(":SYSTem:ERRor:LIST", self.all_errors)
        self.action(":SYSTem:ERRor:CLEar:REMote", self.errors.clear)
        self.scope = ("IQ",)
        self.setting(":TRACe1:IQ[:STATe]", FLAG, True)

    def _select(self, arguments: list[Argument]) -> None:
        """By a channel's name, or by a type, which opens a channel if there is none."""
        argument, channels = exactly(1, arguments)[0], self.state["channels"]
        if argument[:1] in ("'", '"'):
            if text(argument) not in channels:
                raise ScpiError(-224, "no such channel")
            self.enter(channels[text(argument)])
        elif (kind := _TYPES.parse(argument)) in channels.values():
            self.enter(kind)
        else:
            self._create([kind, "'IQ Analyzer'" if kind == "IQ" else f"'{_FIRST_CHANNEL}'"])

    def _create(self, arguments: list[Argument]) -> None:
        kind, name = _TYPES.parse(exactly(2, arguments)[0]), text(arguments[1])
        if name in self.state["channels"]:
            raise ScpiError(-221, "a channel has that name")
        self.state["channels"] = {**self.state["channels"], name: kind}
        self.enter(kind)

    def _replace(self, arguments: list[Argument]) -> None:
        old = text(exactly(3, arguments)[0])
        self.state["channels"] = self._without(old)
        self._create(arguments[1:])

    def _delete(self, arguments: list[Argument]) -> None:
        left = self._without(text(exactly(1, arguments)[0])) or {_FIRST_CHANNEL: "SAN"}
        self.state["channels"] = left
        if self.mode not in left.values():
            self.enter(next(iter(left.values())))

    def _without(self, name: str) -> dict[str, str]:
        if name not in self.state["channels"]:
            raise ScpiError(-224, "no such channel")
        return {other: kind for other, kind in self.state["channels"].items() if other != name}

    def _list(self) -> str:
        names = {"SAN": "SANALYZER", "IQ": "IQ"}
        return ",".join(
            f"'{names[kind]}','{name}'" for name, kind in self.state["channels"].items()
        )


class Fsv3000(Fsw):
    identity = "Rohde&Schwarz,FSV3013,1330.5000K13/SIMULATED,1.50SP1"
    model_top_hz = 13.6e9
    rbws_hz = RBWS_HZ
    attenuations_db = range(0, 76, 5)
