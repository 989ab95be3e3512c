"""What `sweeps/` puts on record."""

from rfconform.messages.text import Text

UNCALIBRATED = Text(
    "The analyzer marks its sweep of {span} as uncalibrated. Align it.",
    "アナライザが {span} の掃引を未校正（UNCAL）と表示しています。アライメントを実行してください。",
)
INCOMPLETE_TRACE = Text(
    "The analyzer's trace of {span} is incomplete. Check its driver.",
    "アナライザの {span} のトレースが不完全です。ドライバを確認してください。",
)
OVERLOADED = Text(
    "The analyzer is overloaded even with {attenuation_db:g} dB of attenuation. Put more loss "
    "before it, and check the loss that the bench file states.",
    "入力減衰量を {attenuation_db} dB にしても、アナライザが過入力になります。"
    "アナライザの前の損失を増やし、ベンチファイルに記載した損失を確認してください。",
)
CARRIER_TOO_WIDE = Text(
    "The analyzer cannot cover the carrier in one sweep. Use one that can.",
    "このアナライザでは、搬送波を1回の掃引で測定できません。"
    "測定できるアナライザを使用してください。",
)
