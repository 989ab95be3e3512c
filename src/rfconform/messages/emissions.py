"""What `emissions/` puts on record."""

from rfconform.messages.text import Text

POINTS_TOO_SPARSE = Text(
    "The trace over {span} has a point every {step} with an RBW of {rbw}, so an emission can hide "
    "between points. Sweep with more points or less span: two points per RBW.",
    "{span} のトレースは、分解能帯域幅 {rbw} に対して測定点の間隔が {step} であり、"
    "測定点の間の発射を見落とすおそれがあります。掃引点数を増やすか掃引幅を狭くし、"
    "分解能帯域幅当たり2点以上としてください。",
)
NO_TRACE = Text(
    "No trace covers {span}. Add one that does.",
    "{span} を含むトレースがありません。この範囲のトレースを追加してください。",
)
ATTENUATION_NOT_STEPPED = Text(
    "The reading is over the limit, but the attenuation could not be stepped to tell it from the "
    "analyzer's own. Put more loss before the analyzer.",
    "測定値は許容値を超えていますが、入力減衰量を変更できず、"
    "アナライザ内部で生じたものかどうかを判別できません。アナライザの前の損失を増やしてください。",
)
TOO_LITTLE_OVER = Text(
    "The reading is {over_db:.2f} dB over the limit, which is too little to tell from the bench's "
    "own share in it. Lower the emission, or use a route with less loss.",
    "測定値は許容値を {over_db} dB 超えていますが、差が小さく、測定系自体の寄与と区別できません。"
    "発射を低減するか、損失の小さい経路を使用してください。",
)
OWN_NOISE = Text(
    "The bench's own noise can explain the reading, which is over the limit. At least "
    "{over_db:.1f} dB of dynamic range is missing. Add a route with a filter that rejects the "
    "carrier, and with less loss.",
    "測定値は許容値を超えていますが、測定系自体の雑音による可能性があります。"
    "ダイナミックレンジが {over_db} dB 以上不足しています。搬送波抑圧フィルタを通る、"
    "損失の小さい経路を追加してください。",
)
OWN_DISTORTION = Text(
    "The bench's own distortion can explain the reading, which is over the limit. At least "
    "{over_db:.1f} dB of dynamic range is missing. Add a route with a filter that rejects the "
    "carrier.",
    "測定値は許容値を超えていますが、測定系自体のひずみによる可能性があります。"
    "ダイナミックレンジが {over_db} dB 以上不足しています。"
    "搬送波抑圧フィルタを通る経路を追加してください。",
)
BETWEEN_BURSTS = Text(
    "The emission goes on between the transmitter's bursts, so its mean during a burst is lower "
    "than this value, and may be under the limit. Measure it with the transmitter always on.",
    "この発射はバーストの休止中も続いているため、バースト内平均電力はこの値より低く、"
    "許容値以下の可能性があります。連続送信の状態で測定してください。",
)
SWEEPS_DISAGREE = Text(
    "One sweep read over the limit at {at} and another under it. The emission, or the carrier, "
    "comes and goes. State its period as signal_period in the plan, and measure again without "
    "--fast.",
    "{at} の測定値が、ある掃引では許容値を超え、別の掃引では許容値以下でした。"
    "発射又は搬送波が断続しています。その周期を試験計画の signal_period に記載し、"
    "--fast を付けずに再度測定してください。",
)
INSIDE_GUARD = Text(
    "Under the limit at {at}, but by less than the guard of {guard_db:.2f} dB. Lower the "
    "emission, or the measurement's uncertainty.",
    "{at} で許容値以下ですが、その差がガードバンド {guard_db} dB に達しません。"
    "発射又は測定の不確かさを低減してください。",
)
INSIDE_GUARD_ON_FLOOR = Text(
    "Under the limit at {at}, but by less than the guard of {guard_db:.2f} dB. That is near the "
    "analyzer's own noise: add a route with less loss.",
    "{at} で許容値以下ですが、その差がガードバンド {guard_db} dB に達しません。"
    "アナライザの雑音レベルに近いため、損失の小さい経路を追加してください。",
)
FLOOR_TOO_NEAR = Text(
    "The analyzer's noise is so near the limit at {at} that the range would take too long to "
    "measure. Add a route with less loss, or give the range an override.",
    "{at} でアナライザの雑音が許容値に近く、この範囲の測定には時間がかかりすぎます。"
    "損失の小さい経路を追加するか、この範囲の掃引条件を overrides で指定してください。",
)
READS_HIGH = Text(
    "Not clearly under the limit at {at} with detector {detector} and an RBW of {rbw}, which read "
    "high there and cannot prove a failure. Sweep with the RMS detector and an RBW of "
    "{needed_rbw} or less.",
    "{at} で明らかに許容値以下であるとはいえません。この設定（検波方式 {detector}、"
    "分解能帯域幅 {rbw}）は真値より高い値を示すため、不合格とも判定できません。RMS検波、"
    "分解能帯域幅 {needed_rbw} 以下で掃引してください。",
)
ON_THE_EDGE = Text(
    "At an RBW of {rbw}, an emission near {at} cannot be placed inside or outside the measurement "
    "band. Look at it with a narrower RBW.",
    "分解能帯域幅 {rbw} では、{at} 付近の発射が参照帯域の内側か外側かを判別できません。"
    "より狭い分解能帯域幅で確認してください。",
)
TOO_BRIEF = Text(
    "Too near the limit at {at} for the time spent there: the reading repeats only within "
    "{spread_db:.1f} dB. Sweep it more slowly.",
    "{at} の測定値は、測定時間に対して許容値に近すぎます（ばらつき {spread_db} dB）。"
    "掃引時間を長くしてください。",
)
BEYOND_ANALYZER = Text(
    "The analyzer reaches only {span}. Use one that covers this row.",
    "アナライザの周波数範囲は {span} です。この範囲を測定できるアナライザを使用してください。",
)
AC_COUPLED = Text(
    "An AC-coupled input reads low under {below}. If no DC voltage can reach the analyzer, set "
    "allow_dc_coupling: true in the bench file.",
    "AC結合の入力は {below} 未満で低い値を示します。アナライザに直流電圧が加わらない場合は、"
    "ベンチファイルに allow_dc_coupling: true を設定してください。",
)
LOSS_UNKNOWN = Text(
    "The loss of path {route} is known only over {span}, and is never extrapolated. Extend it to "
    "cover this row, or add a route that overlaps it.",
    "経路「{route}」の損失は {span} の範囲でのみ既知であり、外挿は行いません。"
    "この範囲まで損失データを広げるか、範囲の重なる経路を追加してください。",
)
CARRIER_SCATTERS = Text(
    "Too near the limit for the scatter of the carrier's power. Sweep it more slowly.",
    "搬送波電力のばらつきに対して、許容値に近すぎます。掃引時間を長くしてください。",
)
