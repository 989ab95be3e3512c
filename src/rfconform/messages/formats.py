"""What `formats/` puts on record."""

from rfconform.messages.text import Text

NO_UNIT = Text(
    "the file states no unit of level, so dBm is assumed",
    "レベルの単位の記載がないため、dBm とみなしました",
)
SPAN_DIFFERS = Text(
    "the header states {span}, but the data's own frequencies are used. If the span was changed "
    "after the sweep, the RBW may have been changed too",
    "ヘッダの掃引範囲は {span} ですが、データ自体の周波数を使用しました。"
    "掃引後に掃引幅を変更した場合は、分解能帯域幅も変わっている可能性があります",
)
LOSS = Text(
    "{values:s} dB over {low:s} to {high:s}",
    "{values} dB（{low}～{high}）",
)
LOSS_FROM_FILES = Text(
    "{values:s} dB over {low:s} to {high:s} ({files})",
    "{values} dB（{low}～{high}、「{files}」）",
)
