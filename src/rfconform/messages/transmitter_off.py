"""What the tests with the transmitter off put on record."""

from rfconform.messages.text import Text

NOT_PROVED = Text(
    "Nothing proved the connection: no carrier was seen for the tests with the transmitter off, "
    "and an open cable would pass them too. Nothing checked the path's loss either, not even a "
    "power sensor. Run them on a bench that has dut.control.",
    "接続は確認できていません。送信停止状態の試験では搬送波を観測しておらず、"
    "ケーブルが外れていても合格となります。パワーセンサがあっても、経路損失は確認できていません。"
    "dut.control を設定した測定系で実施してください。",
)
ROUTE_NOT_PROVED = Text(
    "The route {route} was measured with the transmitter off. The carrier proved the connection "
    "through main, but not the cables that only this route has. Check those with rfconform bench "
    "calibrate.",
    "経路「{route}」は送信停止状態で測定しました。主経路の接続は搬送波で確認しましたが、"
    "この経路だけが通るケーブルは確認できていません。"
    "rfconform bench calibrate で確認してください。",
)
ROUTE_STILL_SERVES = Text(
    "With the transmitter off, every case may use the route {route}.",
    "送信停止状態では、すべてのケースで経路「{route}」を使用できます。",
)
NOT_OFF = Text(
    "The transmitter must be off, but the main route shows {level_dbm:.0f} dBm in and beside its "
    "channel. Switch it off, and check dut in the bench file.",
    "送信を停止する必要がありますが、主経路でチャネル内及びその近傍に {level_dbm} dBm "
    "が観測されました。送信を停止し、ベンチファイルの dut を確認してください。",
)
STAYED_ON = Text(
    "Its carrier was still there after it was switched off.",
    "送信停止の操作後も搬送波が観測されました。",
)
STILL_CONNECTED = Text(
    "The analyzer may still be connected through the route {route}. Connect it through main "
    "before the transmitter is switched on.",
    "アナライザが経路「{route}」に接続されたままのおそれがあります。"
    "送信を開始する前に主経路に接続してください。",
)
STATE_UNKNOWN = Text(
    "A trace does not say whether the transmitter was on. Evaluate the tests with the transmitter "
    "off in a plan of their own.",
    "トレースからは送信中であったかどうかを判別できません。"
    "送信停止状態の試験は、別の試験計画で判定してください。",
)
TRACE_SHOWS_CARRIER = Text(
    "A trace shows the carrier. Save all the traces with the transmitter off.",
    "トレースに搬送波が含まれています。すべてのトレースを送信停止状態で保存してください。",
)
OWN_NOISE = Text(
    "With the transmitter off, the bench's own noise can explain the reading, which is over the "
    "limit. At least {over_db:.1f} dB of dynamic range is missing. Add a route with less loss.",
    "送信停止状態の測定値は許容値を超えていますが、測定系自体の雑音による可能性があります。"
    "ダイナミックレンジが {over_db} dB 以上不足しています。損失の小さい経路を追加してください。",
)
