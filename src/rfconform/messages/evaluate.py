"""What `evaluate/` puts on record."""

from rfconform.messages.text import Text

NEEDS_BENCH = Text(
    "Saved traces cannot show this test. Run it on a bench, or leave it out of the plan's tests.",
    "この試験は、保存されたトレースでは判定できません。測定系で実施するか、"
    "試験計画の tests から除いてください。",
)
NO_REFERENCE = Text(
    "No RMS trace shows the whole carrier, so its power is not known. Add one with an RBW of a "
    "twentieth of the channel or less; for a file that names no detector, give --detector.",
    "搬送波全体を含むRMS検波のトレースがないため、搬送波の電力が不明です。"
    "分解能帯域幅をチャネル帯域幅の20分の1以下としたトレースを追加してください。"
    "検波方式の記載がないファイルには --detector を指定してください。",
)
CARRIER_NOT_SHOWN = Text(
    "No trace shows the carrier at {at}, so nothing confirms that the transmitter was on, or the "
    "loss.",
    "{at} の搬送波を含むトレースがないため、送信していたこと及び損失の値を確認できません。",
)
MAY_BE_BURSTS = Text(
    "The carrier at {at} reads {under_db:.1f} dB under the plan. If it comes in bursts and the "
    "traces were not gated, every level is too low by as much. Gate the sweeps, or use a bench.",
    "{at} の搬送波が試験計画の値より {under_db} dB 低く測定されています。バースト送信をゲート"
    "なしで掃引した場合、すべてのレベルが同じだけ低くなります。ゲート掃引を行うか、"
    "測定系で試験してください。",
)
CARRIER_TOO_ROUGH = Text(
    "No trace shows the carrier well enough. Add a slow RMS sweep over twice the channel, with an "
    "RBW of a hundredth of it.",
    "搬送波を十分な精度で示すトレースがありません。掃引幅をチャネル帯域幅の2倍、"
    "分解能帯域幅をその100分の1とした、RMS検波の低速掃引を追加してください。",
)
AC_COUPLED = Text(
    "The trace was saved with AC coupling, which reads low under 10 MHz. Save one with DC "
    "coupling, if no DC voltage can reach the analyzer.",
    "このトレースはAC結合で保存されており、10 MHz 未満で低い値を示します。"
    "アナライザに直流電圧が加わらない場合は、DC結合で保存してください。",
)
ONLY_STEADY = Text(
    "Some traces show only steady emissions. One that comes and goes can be missed.",
    "一部のトレースは定常的な発射のみを示します。断続する発射は見落とすことがあります。",
)
LOSS_EXPIRED = Text(
    "The loss file of the path {path} expired on {day}.",
    "経路「{path}」の損失ファイルは {day} に有効期限が切れています。",
)
NO_LOSS = Text(
    "No --loss was given, so the traces' levels are taken as those at the antenna port.",
    "--loss の指定がないため、トレースのレベルを空中線端子における値とみなしました。",
)
TRACE = Text(
    "{file}, trace {number:d}",
    "「{file}」のトレース{number}",
)
TRACE_REMARK = Text(
    "{file}, trace {number:d}: {remark}.",
    "「{file}」のトレース{number}：{remark}。",
)
NOT_USED = Text(
    "{trace} was not used: {setting} reads low.",
    "{trace}は、設定「{setting}」が低い値を示すため使用しませんでした。",
)
OFFSET_REPLACED = Text(
    "{trace}: its level offset of {offset_db:g} dB was replaced by the loss.",
    "{trace}：レベルオフセット {offset_db} dB を損失の値で置き換えました。",
)
CORRECTED = Text(
    "{trace}: the analyzer had corrected its levels, in a way that cannot be checked.",
    "{trace}：アナライザがレベルを補正しており、その内容は確認できません。",
)
NO_DETECTOR = Text(
    "{trace} names no detector, so it is read 2.51 dB higher and cannot give a FAIL.",
    "{trace}は検波方式の記載がないため、2.51 dB 高い値として扱い、不合格の判定には用いません。",
)
SWEPT_TOO_QUICKLY = Text(
    "{trace} was swept too quickly, so an emission that recurs every {period_ms:g} ms can be "
    "missing from it. Sweep for {needed_s:.3g} s or longer, with the RMS detector.",
    "{trace}は掃引が速すぎるため、"
    "{period_ms} ms ごとに繰り返す発射を捉えていない可能性があります。"
    "RMS検波で {needed_s} s 以上かけて掃引してください。",
)
NO_SWEEP_TIME = Text(
    "{trace} states no sweep time, so an emission that recurs every {period_ms:g} ms can be "
    "missing from it. Sweep for {needed_s:.3g} s or longer, with the RMS detector.",
    "{trace}は掃引時間の記載がないため、"
    "{period_ms} ms ごとに繰り返す発射を捉えていない可能性があります。"
    "RMS検波で {needed_s} s 以上かけて掃引してください。",
)
READS_LOW = Text(
    "{file} was saved with {setting}, which reads low by an unknown amount. Sweep with the RMS "
    "detector and clear-write.",
    "「{file}」は設定「{setting}」で保存されており、真値よりどれだけ低い値を示すかが不明です。"
    "RMS検波、クリアライトで掃引してください。",
)
LOSS_UNKNOWN = Text(
    "The loss for {file} is known only over {span}. Extend it.",
    "「{file}」の損失は {span} の範囲でのみ既知です。損失データの範囲を広げてください。",
)
LOSS_FOR_FILES = Text(
    "{loss}, for {files}",
    "{loss}（対象：「{files}」）",
)
