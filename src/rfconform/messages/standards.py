"""What `standards/` puts on record."""

from rfconform.messages.text import Text

NOT_COVERED = Text(
    "{standard} does not cover this transmitter: {problem}.",
    "この送信装置は{standard}の対象外です：{problem}。",
)
NO_LIMIT_DIFFERS = Text(
    "Names, clauses, notes or the division into rows differ; no limit does.",
    "名称、条項、注又は行の分け方が異なりますが、許容値に違いはありません。",
)
CHANNEL_LEFT_OUT = Text(
    "{where}: the channel is left out.",
    "{where}：このチャネルを省略しています。",
)
LIMIT_CHANGED = Text(
    "{where}: {ours}, where {standard} has {theirs}.",
    "{where}：{standard}の {theirs} を {ours} に変更しています。",
)
CHANNEL_ADDED = Text(
    "{where}: added, {limit}.",
    "{where}：{limit} を追加しています。",
)
EACH_CHANNEL = Text(
    "Clause {clause}, each ACLR channel",
    "条項 {clause} の各隣接チャネル",
)
ROW = Text(
    "Clause {clause}, {row}",
    "条項 {clause}、{row}",
)
PART_OF_ROW = Text(
    "Clause {clause}, {row}, in {span:s}",
    "条項 {clause}、{row} のうち {span}",
)
WITH_ROLL_OFF = Text(
    "{ratio:s} with roll-off {rolloff:g}",
    "{ratio}（ロールオフ率 {rolloff}）",
)
NO_ALTERNATIVE = Text(
    "{ratio:s} with no alternative",
    "{ratio}（絶対値規定なし）",
)
OR_ABSOLUTE = Text(
    "{ratio:s} or {level_dbm:g} dBm / {per:s}",
    "{ratio} 又は {level_dbm} dBm / {per}",
)
OWN_LIMIT = Text(
    "Clause {clause}, {row}: the lab's own {limit}.",
    "条項 {clause}、{row}：試験所独自の許容値 {limit} を適用しています。",
)
ROW_CUT = Text(
    "Clause {clause}, {row}: the row is cut at {at}, so a band across that point could pass "
    "{excess_db:.2f} dB over the limit.",
    "条項 {clause}、{row}：行を {at} で分割しているため、この周波数をまたぐ帯域は、"
    "許容値を {excess_db} dB 超えても合格となるおそれがあります。",
)
CLAUSE = Text(
    "Clause {clause}",
    "条項 {clause}",
)
LEFT_OUT = Text(
    "{where}: {what} is left out.",
    "{where}：{what} の規定を省略しています。",
)
