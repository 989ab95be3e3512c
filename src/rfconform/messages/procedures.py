"""What `procedures/` puts on record."""

from rfconform.messages.text import Text

SEND_A_TEST_MODEL = Text(
    "Transmit an NR test model such as NR-FR1-TM1.1, or fill every symbol with data and DM-RS, "
    "with the normal cyclic prefix.",
    "NR-FR1-TM1.1 などのNRのテストモデルを送信するか、"
    "ノーマルサイクリックプレフィックスで全シンボルにデータとDM-RSを配置してください。",
)
EXTENDED_PREFIX = Text(
    "This is NR's extended prefix, which does not show its slots.",
    "NRの拡張サイクリックプレフィックスであり、信号からスロットを判別できません。",
)
RHYTHM_TOO_BRIEF = Text(
    "The symbols keep their rhythm too briefly to time a slot.",
    "シンボルが規則的に続く時間が短く、スロット長を測定できません。",
)
NO_LONG_PREFIX = Text(
    "The prefix that is 0.52 µs longer each 0.5 ms was not found.",
    "0.5 ms ごとに 0.52 µs 長くなるサイクリックプレフィックスが見つかりません。",
)
REPEATS_IN_PART = Text(
    "The signal repeats every {lag_ms:.5g} ms, and only in part with the frame.",
    "信号は {lag_ms} ms ごとに繰り返しており、フレーム周期で繰り返すのはその一部のみです。",
)
REPEATS_WITHOUT_FRAME = Text(
    "The signal repeats every {lag_ms:.5g} ms, which does not show a frame of {frame}.",
    "信号は {lag_ms} ms ごとに繰り返しており、フレーム長 {frame} を確認できません。",
)
SLOTS_NOT_CONFIRMED = Text(
    "A frame is made of slots, and those were not confirmed.",
    "フレームを構成するスロットを確認できませんでした。",
)
TOO_LITTLE_REPEATS = Text(
    "Too little of the signal repeats every {frame}.",
    "信号のうち {frame} ごとに繰り返す成分が少なすぎます。",
)
NOTHING_REPEATS = Text(
    "Nothing repeats every {frame}; an SSB every 20 ms is not enough.",
    "{frame} ごとに繰り返す成分がありません。20 ms 周期のSSBのみでは不十分です。",
)
TIMING_NEAR_TOLERANCE = Text(
    "It is {ppm:+.0f} ppm off: one to two times the tolerance. Lock the analyzer and the "
    "transmitter to one frequency reference.",
    "偏差は {ppm} ppm で、許容差の1～2倍です。"
    "アナライザと送信装置を同じ基準周波数に同期させてください。",
)
FRAME_OF_SUBFRAMES = Text(
    "{frame:s}, in subframes of {subframe:s}",
    "{frame}（サブフレーム {subframe}）",
)
THE_FRAME = Text(
    "Clause {clause}: the frame",
    "条項 {clause}：フレーム長",
)
THE_SLOT = Text(
    "Clause {clause}: the slot",
    "条項 {clause}：スロット長",
)
NO_REFERENCE = Text(
    "The accuracy of the analyzer's frequency reference is not stated. Lock it to a frequency "
    "standard, and give analyzer.reference_accuracy in the bench file.",
    "アナライザの基準周波数の確度が記載されていません。アナライザを周波数標準に同期させ、"
    "ベンチファイルの analyzer.reference_accuracy に記載してください。",
)
THE_FREQUENCY_TOLERANCE = Text(
    "{clause}: the frequency tolerance",
    "{clause}：周波数の許容偏差",
)
CAPTURE_TOO_NARROW = Text(
    "The analyzer captures only {width}, which is too little to count whole subcarriers at the "
    "channel's edges. Use an analyzer with more I/Q bandwidth.",
    "アナライザの取込み帯域幅は {width} であり、チャネル端のサブキャリアを数えるには足りません。"
    "I/Q帯域幅の広いアナライザを使用してください。",
)
REFERENCE_TOO_POOR = Text(
    "The error is {margin_hz:.1f} Hz from its limit, and the analyzer's reference may be "
    "{reference_hz:.1f} Hz off. Lock it to a better frequency standard, and state that accuracy "
    "in the bench file.",
    "偏差と許容値の差は {margin_hz} Hz ですが、"
    "アナライザの基準周波数には {reference_hz} Hz の誤差があり得ます。"
    "より確度の高い周波数標準に同期させ、その確度をベンチファイルに記載してください。",
)
FREQUENCY_SCATTERS = Text(
    "The error is {margin_hz:.1f} Hz from its limit, and the reading scatters by {scatter_hz:.1f} "
    "Hz. Transmit on all resource blocks and for more of the time, or lower the path's loss.",
    "偏差と許容値の差は {margin_hz} Hz ですが、測定値には {scatter_hz} Hz のばらつきがあります。"
    "全リソースブロックを使い送信時間率を高くするか、経路損失を小さくしてください。",
)
INTERFERER_NOT_SEEN = Text(
    "The analyzer does not see the interferer at {at}. Check its cable and what the generator "
    "plays. If the port reflects too little, set verify_interferer: false.",
    "アナライザで {at} の妨害波を観測できません。ケーブルと信号発生器の出力を確認してください。"
    "空中線端子での反射が小さすぎる場合は、verify_interferer: false を設定してください。",
)
THE_INTERFERERS_LEVEL = Text(
    "Clause {clause}: the interferer's level",
    "条項 {clause}：妨害波のレベル",
)
THE_INTERFERERS_WIDTH = Text(
    "Clause {clause}: the interferer's width",
    "条項 {clause}：妨害波の帯域幅",
)
THE_LEAST_CHANNEL = Text(
    "Clause {clause}: the minimum ACLR channel width outside the exclusion band",
    "条項 {clause}：除外帯域の外側で判定する隣接チャネルの最小幅",
)
POSITION_LEFT_OUT = Text(
    "Clause {clause}: the interferer at {at} is left out.",
    "条項 {clause}：{at} の妨害波を省略しています。",
)
POSITION_ADDED = Text(
    "Clause {clause}: the interferer at {at} is added.",
    "条項 {clause}：{at} の妨害波を追加しています。",
)
INTERFERER_CHANGED = Text(
    "The interferer is at {ours:g} dBc in place of {theirs:g} dBc.",
    "妨害波のレベルを {theirs} dBc から {ours} dBc に変更しています。",
)
NOT_MODULATED = Text(
    "{standard}'s modulated interferer was not used.",
    "{standard}が定める変調妨害波を使用していません。",
)
NO_POSITION = Text(
    "No position of the {kind} interferer applies to this transmitter.",
    "この送信装置に適用される{kind}の位置はありません。",
)
THE_OCCUPIED_SHARE = Text(
    "{clause}: the share of power in the occupied bandwidth",
    "{clause}：占有周波数帯幅に含まれる電力の割合",
)
OTHER_PORTS = Text(
    "Antenna power is the sum over the ports, and not each of them has a valid reading. Measure "
    "all the ports in one run, with the planned carrier at each.",
    "空中線電力は全端子の総和ですが、有効な測定値のない端子があります。"
    "各端子で試験計画どおりの搬送波を送信し、すべての端子を1回の試験で測定してください。",
)
THE_POWER_TOLERANCE = Text(
    "{clause}: the power tolerance",
    "{clause}：空中線電力の許容偏差",
)
THE_POWER = Text(
    "{clause}: the power",
    "{clause}：判定する空中線電力",
)
OF_EACH_CARRIER = Text(
    "that of each carrier",
    "搬送波ごとの値",
)
OF_ALL_CARRIERS = Text(
    "that of all carriers together",
    "全搬送波の総和",
)
THE_HIGHEST_RATING = Text(
    "{clause}: the highest rated power",
    "{clause}：定格出力の上限",
)
UNLIMITED = Text(
    "unlimited",
    "上限なし",
)
CARRIER_TOO_WEAK = Text(
    "The carrier at {at} reads {read_dbm:.1f} dBm, under the tolerance on the plan's "
    "{planned_dbm:.1f} dBm, so its emissions would read low. Check the transmitter's power and "
    "the loss of the main path.",
    "{at} の搬送波の測定値 {read_dbm} dBm は、"
    "試験計画の {planned_dbm} dBm に対する許容偏差の下限を下回るため、不要発射が低く測定されます。"
    "送信出力と主経路の損失を確認してください。",
)
OWN_LIMITS = Text(
    "{test}: the limits are the lab's own.",
    "{test}：許容値は試験所独自のものです。",
)
CHANGED = Text(
    "{subject} is {ours} in place of {theirs}.",
    "{subject}を {theirs} から {ours} に変更しています。",
)
CARRIER_ELSEWHERE = Text(
    "the row '{row}' is for carriers inside {allowed:s}, and one is at {carrier:s}",
    "行「{row}」は {allowed} 内の搬送波に対する規定ですが、搬送波が {carrier} にあります",
)
MOVE_CARRIER = Text(
    "move the whole carrier into {allowed:s}",
    "搬送波の全体を {allowed} 内に移してください",
)
MOVE_OR_UNDECLARE = Text(
    "keep every carrier inside {allowed:s}, or do not declare {chosen}",
    "すべての搬送波を {allowed} 内に置くか、宣言から「{chosen}」を削除してください",
)
NONE_APPLIES = Text(
    "No limit of this test applies to this transmitter.",
    "この試験には、この送信装置に適用される許容値がありません。",
)
NO_POSITION_FITS = Text(
    "No interferer position applies to these carriers.",
    "この搬送波に適用される妨害波の位置はありません。",
)
