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
# The prescan's guarantee. {} is the signal period.
NOTHING_MISSED = (
    "In any ACLR, out-of-band or spurious range with a PASS or FAIL, no emission that recurs "
    "within {} and lasts one OFDM symbol or longer can have been missed.",
    "合否を判定した隣接チャネル、帯域外領域及びスプリアス領域では、{} 以内の周期で繰り返し、"
    "OFDMの1シンボル以上続く発射に見落としはありません。",
)
UNDER_INTERFERER = (
    "Under an interferer, this holds wherever a product up to the fifth order can fall, and "
    "where an emission was near its limit without it. The rest was searched for steady emissions.",
    "妨害波の印加時は、5次までの相互変調積が生じ得る周波数と、"
    "妨害波なしで許容値に近かった発射についてこれが成り立ち、"
    "その他の周波数では定常的な発射を探索しました。",
)
ONLY_STEADY = (
    "Only steady emissions were looked for. One that comes and goes can have been missed.",
    "定常的な発射のみを探索しました。断続する発射は見落としている可能性があります。",
)
MEAN_WHILE_ON = (
    "The transmitter sends bursts. Its levels are the mean while it is on.",
    "送信装置はバースト送信を行います。レベルはバースト内平均電力です。",
)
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
    "supply": ("Supply", "電源電圧"),
    "voltage": ("Voltage", "電源電圧"),
    "class": ("Class", "基地局クラス"),
    "category": ("Category", "カテゴリ"),
    "environment": ("Environment", "試験環境"),
    "regional": ("Regional requirements", "地域別の規定"),
    "coexistence": ("Co-existence", "共存する他システム"),
    "colocation": ("Co-location", "併設する他システム"),
    "analyzer": ("Analyzer", "スペクトラムアナライザ"),
    "generator": ("Generator", "信号発生器"),
    "second_generator": ("Second generator", "第2信号発生器"),
    "sensor": ("Power sensor", "パワーセンサ"),
    "transmitter": ("Transmitter", "送信装置"),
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
    r"^Article (\d+)-(\d+)$": r"第\1条の\2",
    r"^Article (\d+)-(\d+)-(\d+)$": r"第\1条の\2の\3",
    r"^Table 2$": "別表第二号",
}

CAUSES = {
    "carrier": ("The carrier is not as planned", "搬送波が試験計画と一致しない"),
    "range": ("Beyond the analyzer's frequencies", "アナライザの周波数範囲外"),
    "coupling": ("DC coupling is needed", "DC結合が必要"),
    "path": ("The path loss is not known", "経路損失が不明"),
    "floor": ("The analyzer's noise floor is too high", "アナライザの雑音レベルが高い"),
    "distortion": (
        "The analyzer's own distortion may be the cause",
        "アナライザ内部のひずみの可能性",
    ),
    "overload": ("The analyzer is overloaded", "アナライザの過入力"),
    "instrument": ("An instrument fault", "測定器の異常"),
    "interferer": ("The interferer was not delivered", "妨害波を規定どおりに印加できない"),
    "transmitter": ("The transmitter could not be controlled", "送信装置を制御できない"),
    "edge": ("An emission on the edge of the range", "周波数範囲の境界付近に発射がある"),
    "scatter": ("The readings scatter too much", "測定値のばらつきが大きい"),
    "coverage": ("No trace covers the range", "この範囲を含むトレースがない"),
    "settings": ("The trace's settings cannot support a verdict", "トレースの設定では判定できない"),
    "guard": ("Inside the guard band", "ガードバンド内"),
    "signal": ("The signal does not show what the test needs", "この信号では測定できない"),
    "reference": (
        "The frequency reference is not known to be good enough",
        "基準周波数の確度が不明又は不十分",
    ),
    "ports": ("Another port has no valid reading", "他の空中線端子の測定値がない"),
    "unfinished": ("The run stopped first", "測定前に試験が中断された"),
    "excluded": ("The requirement does not apply", "規定の適用外"),
}
