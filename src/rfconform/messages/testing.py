"""What `testing/` puts on record."""

from rfconform.messages.text import Text

RESULTS_MISSING = Text(
    "{missing} of the plan's {all} tests have no result.",
    "試験計画の{all}件の試験のうち、{missing}件の結果がありません。",
)
NOT_MERGED = Text(
    "Some results could not be merged.",
    "一部の結果を統合できませんでした。",
)
ENDED_EARLY = Text(
    "The pytest session ended early: {cause}.",
    "pytest のセッションが途中で終了しました：{cause}。",
)
SHARED = Text(
    "The tests were shared among {benches} benches, each with its own transmitter. tests.json "
    "says which test ran on which.",
    "試験は、それぞれに送信装置を備えた{benches}台の測定系で分担しました。"
    "各試験を実施した測定系は tests.json に記載しています。",
)
NOT_ENDED = Text(
    "The pytest session has not ended, or it was killed.",
    "pytest のセッションは実行中であるか、強制終了されました。",
)
NOT_RUN = Text(
    "pytest did not run this test. Run all of the plan's.",
    "pytest はこの試験を実行しませんでした。試験計画のすべての試験を実行してください。",
)
RF_MAY_BE_ON = Text(
    "RF may still be on",
    "RF出力が停止していないおそれがあります",
)
STOPPED_BY = Text(
    "stopped by {signal}",
    "{signal} による中断",
)
END_OF_SESSION = Text(
    "the end of the pytest session",
    "pytest のセッションの終了",
)
AGAIN = Text(
    "{why} Run pytest again.",
    "{why}pytest を再度実行してください。",
)
RUN_NOT_ENDED = Text(
    "The run has not ended, or it was killed.",
    "試験は実行中であるか、強制終了されました。",
)
