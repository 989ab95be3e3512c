"""What `plan/` puts on record."""

from rfconform.messages.text import Text

ROUTE_LEFT_OUT = Text(
    "The route {route} is left out for {cases} in {bands}: the carrier would put {level_dbm:.1f} "
    "dBm into the analyzer, over its maximum of {most_dbm:g} dBm.",
    "経路「{route}」は、{bands} の{cases}では使用しません。"
    "アナライザへの搬送波の入力が {level_dbm} dBm となり、"
    "最大入力 {most_dbm} dBm を超えるためです。",
)
ONE_CASE = Text(
    "1 case",
    "1件の試験ケース",
)
CASES = Text(
    "{count:d} cases",
    "{count}件の試験ケース",
)
ROUTE_NAMED_AS_PORT = Text(
    "The route {route} is named after a port, but it is not used as that port's cable. State each "
    "port's cable under ports in the bench file.",
    "経路「{route}」は空中線端子と同じ名前ですが、その端子のケーブルとしては扱いません。"
    "各端子のケーブルは、ベンチファイルの ports に記載してください。",
)
ROUTE_UNUSED = Text(
    "No case of this plan uses the route {route}.",
    "この試験計画には、経路「{route}」を使用する試験ケースがありません。",
)
ROUTE_UNSAFE = Text(
    "No case of this plan uses the route {route}. Through it, the carrier would exceed the "
    "analyzer's max_input.",
    "この試験計画には、経路「{route}」を使用する試験ケースがありません。この経路では、"
    "搬送波がアナライザの max_input を超えます。",
)
UNDER_INTERFERER = Text(
    "It is in the interferer's exclusion band.",
    "妨害波の除外帯域内にあります。",
)
UNDER_INTERFERER_IN_OLDER_RUNS = Text(
    "It lies under the interferer, which is not judged (R3).",
    "妨害波と重なる範囲であり、判定の対象外です（R3）。",
)
SKIPPED = Text(
    "The plan skips it. Remove the override for a conformance test.",
    "試験計画により省略しています。適合性の試験では、この指定を overrides から削除してください。",
)
PORTS_UNSTATED = Text(
    "Antenna power is judged at each port alone. If the ports send the same carrier together, the "
    "limits hold for their sum. Set campaign.simultaneous to true or false.",
    "空中線電力は端子ごとに判定しています。複数の端子が同じ搬送波を同時に送信する場合、"
    "許容値はその総和に適用されます。campaign.simultaneous に true 又は false を設定してください。",
)
ROOT_RAISED_COSINE = Text(
    "The 3.84 MHz channels are weighted with a root-raised cosine (R9).",
    "3.84 MHz のチャネルには、ルートレイズドコサイン特性の重み付けを行っています（R9）。",
)
PARTIAL_ALLOCATION = Text(
    "The carriers' power is checked, but not their place in the channel.",
    "搬送波の電力は確認していますが、チャネル内の位置は確認していません。",
)
TESTS_NOT_RUN = Text(
    "Tests of {standard} that were not run: {tests}.",
    "{standard}の試験のうち、{tests}は実施していません。",
)
CASES_NOT_RUN = Text(
    "Only {run} of {all} cases were run.",
    "{all}件の試験ケースのうち、{run}件のみを実施しました。",
)
RBW = Text(
    "RBW {rbw:s}",
    "分解能帯域幅 {rbw}",
)
SPAN = Text(
    "span at most {span:s}",
    "掃引幅 {span} 以下",
)
DETECTOR = Text(
    "{detector} detector",
    "検波方式「{detector}」",
)
SWEEP_TIME = Text(
    "sweep time at least {time_s:g} s",
    "掃引時間 {time_s} s 以上",
)
AVERAGES = Text(
    "{count:d} averages",
    "平均化 {count} 回",
)
GUARD = Text(
    "guard margin {guard_db:g} dB",
    "ガードバンド {guard_db} dB",
)
LEFT_OUT = Text(
    "left out",
    "省略する",
)
NOT_LEFT_OUT = Text(
    "not left out",
    "省略しない",
)
EVERY_TEST = Text(
    "every test",
    "すべての試験",
)
OVERRIDE = Text(
    "Plan override for {test}: {settings}.",
    "試験計画による指定（{test}）：{settings}。",
)
OVERRIDE_FROM = Text(
    "Plan override for {test} from {low:s}: {settings}.",
    "試験計画による指定（{test}、{low} 以上）：{settings}。",
)
OVERRIDE_TO = Text(
    "Plan override for {test} to {high:s}: {settings}.",
    "試験計画による指定（{test}、{high} 以下）：{settings}。",
)
OVERRIDE_FROM_TO = Text(
    "Plan override for {test} from {low:s} to {high:s}: {settings}.",
    "試験計画による指定（{test}、{low}～{high}）：{settings}。",
)
WITHOUT_EFFECT = Text(
    "The declaration {key}: {choice} changes no limit and no interferer for the plan's carriers "
    "in {band}. Check the choice and the band, or remove it.",
    "宣言「{key}」の「{choice}」は、{band} の搬送波に対する許容値及び妨害波に影響しません。"
    "選択肢とバンドを確認するか、この宣言を削除してください。",
)
EXEMPT = Text(
    "the {test} test of {standard} does not apply in {band}: {because}",
    "{standard}の試験「{test}」は {band} には適用されません：「{because}」",
)
LEAVE_TEST_OUT = Text(
    "remove {test} from the tests of a plan for {band}",
    "{band} の試験計画では、tests から「{test}」を削除してください",
)
