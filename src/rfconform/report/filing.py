"""A run's results under the test items of a Japanese filing, which open the report."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from rfconform.report.summary import Group
from rfconform.results import Check, StandardRecord, TestName, worst_first

# Table 1 of the Certification Rules (技術基準適合証明等に関する規則), in its order and its words.
ITEMS: dict[tuple[str, str], tuple[TestName, ...]] = {
    ("Frequency", "周波数"): ("frequency",),
    ("Occupied bandwidth", "占有周波数帯幅"): ("obw",),
    ("Spurious or unwanted emissions", "スプリアス発射又は不要発射の強度"): ("oob", "spurious"),
    ("Antenna power", "空中線電力"): ("power",),
    ("Adjacent channel leakage power, etc.", "隣接チャネル漏えい電力等"): ("aclr",),
    ("Power with no carrier", "搬送波を送信していないときの電力"): ("carrier_off",),
    ("Receiver's secondary emissions", "副次的に発する電波等の限度"): ("receiver",),
}
_OF_MOBILES_ONLY = {"carrier_off"}


@dataclass(frozen=True)
class Item:
    name: tuple[str, str]  # in English and Japanese
    worst: dict[TestName, Check | None]  # None where the run did not have the test


def applies(standard: StandardRecord) -> bool:
    """A filing is made under the notice, whose title is the default, or a lab's version of it."""
    return standard.title == StandardRecord.title


def items(tests: Mapping[TestName, Group], stations: Collection[str]) -> list[Item]:
    """All that a filing needs of these stations, tested or not."""
    return [
        Item(name, {test: tests[test].worst if test in tests else None for test in own})
        for name, own in ITEMS.items()
        if "mobile" in stations or not _OF_MOBILES_ONLY.issuperset(own)
    ]


def others(tests: Mapping[TestName, Group], shown: list[Item]) -> list[Check]:
    """The worst check of each test that is no item of its own."""
    filed = {test for item in shown for test in item.worst}
    groups = (group for test, group in tests.items() if test not in filed)
    # Of the frame test's checks, which have no margin, the last is the frame's own length.
    return [min(reversed(group.checks), key=worst_first) for group in groups]
