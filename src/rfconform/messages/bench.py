"""What `bench/` puts on record."""

from rfconform.messages.text import Text

MAY_BE_ON = Text(
    "The {role} is not needed, but may be on: {error}",
    "{role}は使用しませんが、出力がオンの可能性があります：{error}",
)
SWITCH_NOT_RETURNED = Text(
    "The switch could not be returned to main: {error}",
    "切替器を主経路に戻せませんでした：{error}",
)
NOT_CONFIGURED = Text(
    "The transmitter could not be configured: {error}. Check it, and dut in the bench file.",
    "送信装置を設定できませんでした：{error}。送信装置とベンチファイルの dut を確認してください。",
)
NOT_SWITCHED_ON = Text(
    "The transmitter could not be switched on: {error}. Check it, and dut in the bench file.",
    "送信を開始できませんでした：{error}。送信装置とベンチファイルの dut を確認してください。",
)
NOT_SWITCHED_OFF = Text(
    "The transmitter could not be switched off: {error}. Check it, and dut in the bench file.",
    "送信を停止できませんでした：{error}。送信装置とベンチファイルの dut を確認してください。",
)
COMMAND_FAILED = Text(
    "its command ended with status {status}: {output}",
    "制御コマンドが終了ステータス {status} で終了しました：「{output}」",
)
COMMAND_TOO_SLOW = Text(
    "its command did not end within {timeout_s:g} s",
    "制御コマンドが {timeout_s} s 以内に終了しませんでした",
)
NOT_CONFIRMED = Text(
    "Nobody confirmed this: {request} Run from a terminal.",
    "操作の確認が得られませんでした：「{request}」。端末から実行してください。",
)
OFF_NOT_CONFIRMED = Text(
    "Nobody confirmed that it is off. Switch it off.",
    "停止の確認が得られませんでした。送信を停止してください。",
)
