"""What `analysis/` puts on record."""

from rfconform.messages.text import Text

CAPTURE_OVERLOADED = Text(
    "The capture was overloaded. Add attenuation.",
    "波形の取込み時に過入力になりました。減衰量を増やしてください。",
)
CAPTURE_TOO_SHORT = Text(
    "The analyzer gave {samples} samples at {rate_mhz:g} MS/s, too few for this carrier's frames. "
    "Check its I/Q bandwidth and memory.",
    "アナライザから得た波形は {rate_mhz} MS/s で {samples} サンプルであり、"
    "この搬送波のフレームの解析には足りません。I/Q帯域幅とメモリ容量を確認してください。",
)
CAPTURE_INVALID = Text(
    "The capture is empty or holds invalid numbers. Run again.",
    "取り込んだ波形が空であるか、無効な数値を含んでいます。再度実行してください。",
)
CHANNEL_EMPTY = Text(
    "The channel is 20 dB weaker than what lies beside it. Transmit on this carrier.",
    "このチャネルの電力は、隣接する帯域より 20 dB 以上低くなっています。"
    "この搬送波で送信してください。",
)
NO_CARRIER = Text(
    "No carrier at {at}: {read_dbm:.0f} dBm where the plan has {planned_dbm:.1f} dBm. Check that "
    "the transmitter is on, and the cable and loss of the main path.",
    "{at} に搬送波がありません（試験計画 {planned_dbm} dBm に対して測定値 {read_dbm} dBm）。"
    "送信状態並びに主経路のケーブル及び損失を確認してください。",
)
CARRIER_MISPLACED = Text(
    "The carrier is not where the plan puts it, {width} wide at {at}: in that channel it fills "
    "{low} to {high}. Correct the transmitter or the plan; for a signal that leaves resource "
    "blocks empty, write allocation: partial.",
    "搬送波の位置が試験計画（{at}、帯域幅 {width}）と異なり、"
    "チャネル内の {low}～{high} を占めています。送信装置又は試験計画を修正してください。"
    "リソースブロックの一部のみを使う信号では、allocation: partial を指定してください。",
)
USE_BOTH_EDGES = Text(
    "Transmit an NR test model, or another signal that uses the channel's lowest and highest "
    "resource blocks.",
    "NRのテストモデル、又はチャネルの両端のリソースブロックを使う信号を送信してください。",
)
EDGES_DO_NOT_FIT = Text(
    "The signal's two edges do not fit its channel, so an error of whole subcarriers cannot be "
    "ruled out.",
    "信号の両端がチャネルと一致しないため、サブキャリア間隔の整数倍の偏差を否定できません。",
)
NO_SYMBOLS = Text(
    "No steady run of OFDM symbols was found.",
    "安定して連続するOFDMシンボルが見つかりません。",
)
NO_SUCH_SPACING = Text(
    "NR has no spacing of {spacing_khz:.3g} kHz in this channel.",
    "NRのこのチャネルに、サブキャリア間隔 {spacing_khz} kHz はありません。",
)
EDGES_NOT_SHOWN = Text(
    "The signal does not show both edges of {blocks} resource blocks, so an error of whole "
    "subcarriers cannot be ruled out.",
    "{blocks} リソースブロックの両端を信号から確認できないため、"
    "サブキャリア間隔の整数倍の偏差を否定できません。",
)
