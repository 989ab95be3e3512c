"""What `run/` puts on record."""

from rfconform.messages.text import Text

BURSTS_IRREGULAR = Text(
    "The carrier at {at} comes in bursts with no steady pattern, so its mean power during a burst "
    "is not known. Make the transmitter repeat one pattern. If that takes longer than "
    "{period_ms:g} ms, state the time as signal_period in the plan.",
    "{at} の搬送波はバーストのパターンが一定でないため、バースト内平均電力を求められません。"
    "同じパターンを繰り返し送信してください。その周期が {period_ms} ms を超える場合は、"
    "試験計画の signal_period に記載してください。",
)
BURSTS_DIFFER = Text(
    "The carrier at {at} comes in bursts with another pattern than the first, so its mean power "
    "during a burst is not known. Make the transmitter repeat one pattern. If that takes longer "
    "than {period_ms:g} ms, state the time as signal_period in the plan.",
    "{at} の搬送波はバーストのパターンが最初の搬送波と異なるため、"
    "バースト内平均電力を求められません。同じパターンを繰り返し送信してください。"
    "その周期が {period_ms} ms を超える場合は、試験計画の signal_period に記載してください。",
)
CARRIER_WRONG_ON_ROUTE = Text(
    "Through the route {route}, the carrier reads {read_dbm:.0f} dBm where the plan has "
    "{planned_dbm:.0f} dBm. Check that the transmitter is on, the cabling, and the route's loss "
    "at the carrier's frequency.",
    "経路「{route}」での搬送波の測定値は {read_dbm} dBm であり、"
    "試験計画の {planned_dbm} dBm と一致しません。送信状態、"
    "接続及び搬送波の周波数における経路損失を確認してください。",
)
INTERFERER_LOSS_UNKNOWN = Text(
    "The interferer path's loss is not known at the interferer's frequency, and is never "
    "extrapolated. Extend it.",
    "妨害波の周波数における妨害波経路の損失が不明であり、外挿は行いません。"
    "損失データの範囲を広げてください。",
)
CARRIER_CHECKED_AFTERWARDS = Text(
    "The carrier cannot be seen through the route {route}, so it was checked through the main "
    "route afterwards, not while that route was measured.",
    "経路「{route}」では搬送波を観測できないため、搬送波は、"
    "この経路での測定中ではなく測定後に主経路で確認しました。",
)
BURSTS_CHANGED = Text(
    "The transmitter's bursts changed during the run. Make it repeat one pattern.",
    "試験中に送信装置のバーストのパターンが変化しました。同じパターンを繰り返し送信してください。",
)
SENSOR_DISAGREES = Text(
    "At the antenna port, the analyzer reads {analyzer_dbm:.2f} dBm and the power sensor reads "
    "{sensor_dbm:.2f} dBm. They must agree within the uncertainty of {most_db:.2f} dB. Check the "
    "cables and that the power is steady, and calibrate the main path and the sensor's path.",
    "空中線端子に換算した測定値は、アナライザで {analyzer_dbm} dBm、"
    "パワーセンサで {sensor_dbm} dBm です。"
    "両者は不確かさ {most_db} dB 以内で一致する必要があります。ケーブルと出力の安定度を確認し、"
    "主経路とセンサの経路を校正してください。",
)
SENSOR_DISAGREES_ON_BURSTS = Text(
    "At the antenna port, the analyzer reads {analyzer_dbm:.2f} dBm and the power sensor, "
    "corrected for a duty of {percent:.3g} %, reads {sensor_dbm:.2f} dBm. They must agree within "
    "the uncertainty of {most_db:.2f} dB. Check the cables and that the power is steady, and "
    "calibrate the main path and the sensor's path.",
    "空中線端子に換算した測定値は、アナライザで {analyzer_dbm} dBm、"
    "パワーセンサ（送信時間率 {percent} % で補正）で {sensor_dbm} dBm です。"
    "両者は不確かさ {most_db} dB 以内で一致する必要があります。ケーブルと出力の安定度を確認し、"
    "主経路とセンサの経路を校正してください。",
)
CALIBRATION_DUE = Text(
    "The {role}'s calibration was due on {day}.",
    "{role}の校正期限（{day}）が過ぎています。",
)
LOSS_EXPIRED = Text(
    "The loss file of the path {path} expired on {day}. Calibrate it again.",
    "経路「{path}」の損失ファイルは {day} に有効期限が切れています。再度校正してください。",
)
STOPPED_AT_FAILURE = Text(
    "The run stopped at its first failure.",
    "最初の不合格で試験を中断しました。",
)
STOPPED_BY = Text(
    "The run was stopped by {by}.",
    "{by} により試験が中断されました。",
)
FOLDER_NOT_WRITTEN = Text(
    "The run folder cannot be written: {error}.",
    "試験フォルダに書き込めません：「{error}」。",
)
FAULT = Text(
    "A fault in rfconform or a plug-in stopped the run: {error}. Report it, with scpi.log.",
    "rfconform 又はプラグインの不具合により試験が中断されました：「{error}」。"
    "scpi.log を添えて報告してください。",
)
RESULTS_NOT_WRITTEN = Text(
    "results.json cannot be written: {error}.",
    "results.json に書き込めません：「{error}」。",
)
REPORTS_NOT_WRITTEN = Text(
    "The reports cannot be written: {error}. Make them with rfconform report.",
    "報告書を書き込めません：「{error}」。rfconform report で作成してください。",
)
WANDERED = Text(
    "The carrier's power wandered by {wander_db:.2f} dB, which can move this value by "
    "{charge_db:.2f} dB. That is more than its margin. Let the transmitter settle, check the "
    "cables, and measure again.",
    "搬送波の電力が {wander_db} dB 変動したため、この値は {charge_db} dB 変化する可能性があり、"
    "マージンを上回ります。送信装置が安定するのを待ち、ケーブルを確認して再度測定してください。",
)
RESUME = Text(
    "{why} Finish the run with --resume.",
    "{why}--resume で試験を再開してください。",
)
BEYOND_GENERATOR = Text(
    "an interferer is at {at:s}, and the {role} reaches only {reach:s}",
    "妨害波の周波数は {at} ですが、{role}の範囲は {reach} です",
)
ANOTHER_GENERATOR = Text(
    "use a generator that reaches it, or list the tests without {test}",
    "この周波数を出力できる信号発生器を使用するか、tests から「{test}」を除いてください",
)
OVER_GENERATOR = Text(
    "the interferer at {at:s} needs {level_dbm:.1f} dBm of the {role}, over its maximum of "
    "{most_dbm:g} dBm",
    "{at} の妨害波には{role}の出力 {level_dbm} dBm が必要で、最大値 {most_dbm} dBm を超えます",
)
AMPLIFY = Text(
    "add an amplifier to its path, and state the gain as a negative loss",
    "経路に増幅器を追加し、その利得を負の損失として記載してください",
)
NO_PATTERN = Text(
    "the {role} plays only stored patterns, and none is named for {name}",
    "{role}は保存済みのパターンのみ再生できますが、「{name}」のパターンが指定されていません",
)
STORE_PATTERN = Text(
    "store one on it, and add it to its patterns as {name}: [package, pattern]",
    "パターンを保存し、patterns の「{name}」にパッケージ名とパターン名を記載してください",
)
