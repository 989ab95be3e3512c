"""The reports' terms in English and Japanese. Each procedure has its own test's."""

VERDICTS = {
    "PASS": ("PASS", "合格"),
    "FAIL": ("FAIL", "不合格"),
    "INCONCLUSIVE": ("INCONCLUSIVE", "判定不能"),
    "ERROR": ("ERROR", "エラー"),
    "NOT_APPLICABLE": ("N/A", "適用外"),
}
INTERFERERS = {
    "modulated": ("Modulated interferer", "変調妨害波"),
    "two_tone": ("Two-tone interferer", "2トーン妨害波"),
    "dual": ("Dual interferer", "両側妨害波"),
}
METHODS = {
    "wide search": ("wide prescan", "広帯域プリスキャン"),
    "search": ("prescan", "プリスキャン"),
    "dwell": ("final measurement", "最終測定"),
    "capture": ("capture", "波形解析"),
    "sensor": ("power sensor", "パワーセンサ"),
    "declared": ("declared", "申告値"),
}
METHODS_EXPLAINED = {
    "wide search": (
        "a sweep with an RBW wider than the measurement bandwidth. It can only read high, so it "
        "can prove a pass but never a failure.",
        "参照帯域幅より広い分解能帯域幅による掃引。真値以上の値を示すため、合格の判定にのみ用います。",
    ),
    "search": (
        "a quick sweep with an RBW no wider than the measurement bandwidth.",
        "参照帯域幅以下の分解能帯域幅による高速掃引。",
    ),
    "dwell": (
        "mean power, measured for as long as the margin needs.",
        "マージンに応じた時間をかけて行う平均電力の測定。",
    ),
    "capture": ("found from captured I/Q samples.", "取り込んだI/Q波形の解析。"),
    "sensor": (
        "mean power from a power sensor, with which the analyzer's reading agreed.",
        "パワーセンサによる平均電力の測定（アナライザの測定値との一致を確認済み）。",
    ),
    "declared": ("stated in the plan, not measured.", "試験計画に記載された値（測定値ではない）。"),
}
SOURCES = {
    "regulations": ("from the regulations, not the notice", "告示ではなく設備規則の規定"),
    "3gpp": ("3GPP's limit, not the legal tolerance", "法令の許容偏差ではなく3GPPの規定値"),
    "lab": ("the lab's own limit", "試験所独自の許容値"),
}
STATIONS = {"base": ("Base station", "基地局"), "mobile": ("Mobile station", "陸上移動局")}

# Keys of a device, environment, condition or uncertainty budget, and instruments' roles.
FIELDS = {
    "name": ("Name", "名称"),
    "maker": ("Maker", "製造者"),
    "model": ("Model", "型式"),
    "serial": ("Serial number", "製造番号"),
    "firmware": ("Firmware", "ファームウェア"),
    "temperature": ("Temperature", "温度"),
    "humidity": ("Humidity", "湿度"),
    "pressure": ("Pressure", "気圧"),
    "voltage": ("Voltage", "電源電圧"),
    "class": ("Class", "基地局クラス"),
    "category": ("Category", "カテゴリ"),
    "environment": ("Environment", "試験環境"),
    "regional": ("Regional requirements", "地域別の規定"),
    "coexistence": ("Co-existence", "共存する他システム"),
    "colocation": ("Co-location", "併設する他システム"),
    "analyzer": ("Analyzer", "スペクトラムアナライザ"),
    "generator": ("Generator", "信号発生器"),
    "sensor": ("Power sensor", "パワーセンサ"),
    "switch": ("Switch", "切替器"),
    "path_loss": ("Path loss", "経路損失"),
    "mismatch": ("Mismatch", "不整合"),
    "dut": ("Device under test", "試験機器"),
}

# Patterns for the English in clauses and in checks' names. A lab's own words are left as they are.
NAMES_JA = {
    r", carrier (\d+)": r" 搬送波\1",
    r", part (\d+)": r" 区間\1",
    r" at ([\d.]+ [MG]Hz)$": r"（\1）",
    r"^Article (\d+)$": r"第\1条",
    r"^Table 2$": "別表第二号",
}

# A cause in English, in Japanese, and its remedy in Japanese. A check's reason has the English one.
CAUSES = {
    "carrier": (
        "The carrier is not as planned",
        "搬送波が試験計画と一致しない",
        "送信状態、周波数、出力の安定度、接続及び経路損失の値を確認してください。",
    ),
    "range": (
        "Beyond the analyzer's frequencies",
        "アナライザの周波数範囲外",
        "この周波数範囲を測定できるアナライザを使用してください。",
    ),
    "coupling": (
        "DC coupling is needed",
        "DC結合が必要",
        "入力に直流電圧が加わらないことを確認した上で、ベンチファイルに "
        "allow_dc_coupling: true を設定してください。",
    ),
    "path": (
        "The path loss is not known",
        "経路損失が不明",
        "この周波数範囲を含む経路損失をベンチファイルに記載してください。",
    ),
    "floor": (
        "The analyzer's noise floor is too high",
        "アナライザの雑音レベルが高い",
        "搬送波抑圧フィルタを通る経路を追加するか、経路損失を小さくしてください。",
    ),
    "distortion": (
        "The analyzer's own distortion may be the cause",
        "アナライザ内部のひずみの可能性",
        "搬送波抑圧フィルタ又は減衰器を入力の前に追加してください。",
    ),
    "overload": (
        "The analyzer is overloaded",
        "アナライザの過入力",
        "外部減衰器を追加し、経路損失の値を更新してください。",
    ),
    "instrument": (
        "An instrument fault",
        "測定器の異常",
        "測定器の接続、エラー表示及び校正状態を確認し、再度実行してください。",
    ),
    "interferer": (
        "The interferer was not delivered",
        "妨害波を規定どおりに印加できない",
        "信号発生器の出力範囲、接続及び妨害波経路の損失を確認してください。",
    ),
    "transmitter": (
        "The transmitter could not be controlled",
        "送信装置を制御できない",
        "送信装置との接続及びベンチファイルの制御設定を確認してください。",
    ),
    "edge": (
        "An emission on the edge of the range",
        "周波数範囲の境界付近に発射がある",
        "より狭い分解能帯域幅で周波数を測定し、どちらの範囲に属するか確認してください。",
    ),
    "scatter": (
        "The readings scatter too much",
        "測定値のばらつきが大きい",
        "送信出力の安定度を確認し、測定時間を長くして再度測定してください。",
    ),
    "coverage": (
        "No trace covers the range",
        "この範囲を含むトレースがない",
        "この周波数範囲のトレースを保存し、追加してください。",
    ),
    "settings": (
        "The trace's settings cannot support a verdict",
        "トレースの設定では判定できない",
        "RMS検波、参照帯域幅以下の分解能帯域幅及び十分な掃引点数で再度測定してください。",
    ),
    "guard": (
        "Inside the guard band",
        "ガードバンド内",
        "測定の不確かさを小さくするか、送信装置のマージンを改善してください。",
    ),
    "signal": (
        "The signal does not show what the test needs",
        "この信号では測定できない",
        "NRのテストモデルを送信し、再度測定してください。",
    ),
    "reference": (
        "The frequency reference is not known to be good enough",
        "基準周波数の確度が不明又は不十分",
        "アナライザを周波数標準に同期させ、その確度をベンチファイルの "
        "reference_accuracy に記載してください。",
    ),
    "ports": (
        "Another port has no valid reading",
        "他の空中線端子の測定値がない",
        "空中線電力は全端子の総和です。すべての端子を1回の試験で測定してください。",
    ),
    "unfinished": (
        "The run stopped first",
        "測定前に試験が中断された",
        "中断の原因を取り除き、--resume で試験を再開してください。",
    ),
    "excluded": (
        "The requirement does not apply",
        "規定の適用外",
        "妨害波と重なる範囲又は適用される妨害波の位置がない場合であり、対処は不要です。",
    ),
}
