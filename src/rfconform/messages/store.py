"""What `store/` puts on record."""

from rfconform.messages.text import Text

FAST = Text(
    "--fast assumes that every emission is steady. One that comes and goes can be missed.",
    "--fast は、すべての発射が定常的であることを前提とします。"
    "断続する発射は見落とすことがあります。",
)
NOT_ENDED = Text(
    "The run has not ended, or it was killed. Finish it with --resume.",
    "試験は実行中であるか、強制終了されました。--resume で再開してください。",
)
INSIDE_UNCERTAINTY = Text(
    "The margin is under the expanded uncertainty of {uncertainty_db:.2f} dB. Lower the emission, "
    "or the measurement's uncertainty.",
    "マージンが拡張不確かさ {uncertainty_db} dB に達しません。"
    "発射又は測定の不確かさを低減してください。",
)
