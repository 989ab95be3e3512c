import pytest

from rfconform.report.compare import Change, compare, show_changes, shrunk
from tests.report.runs import check, results, undecided


def test_checks_are_matched_by_what_they_are():
    a = [check(name="a"), check(name="b", margin_db=1.0), check(name="b", case="other")]
    b = [check(name="c"), check(name="b", margin_db=3.5, frequency_hz=2011e6), a[0], a[0]]
    changes = compare(results(a), results(b))
    assert [(change.before, change.after, change.moved_db) for change in changes] == [
        (a[0], a[0], 0),
        (None, a[0], None),
        (a[1], b[1], 2.5),
        (a[2], None, None),
        (None, b[0], None),
    ]


def bound(margin_db):
    return check(margin_db=margin_db, upper_bound=True)


@pytest.mark.parametrize(
    ("before", "after", "counts"),
    [
        (check(margin_db=5.3), check(margin_db=4.29), True),
        (check(margin_db=4.4), check(margin_db=3.4), False),  # by exactly the amount
        (check(margin_db=5.0), check(margin_db=9.0), False),
        (bound(20.0), bound(10.0), False),
        (bound(28.0), bound(7.0), True),
        (bound(28.0), check(margin_db=7.0, upper_bound=True, method="wide search"), False),
        (bound(20.0), check(margin_db=10.0), True),
        (check(margin_db=20.0), bound(10.0), True),
        (check(margin_db=0.1), check(verdict="FAIL", margin_db=-0.1), True),
        (check(), undecided(check()), True),
        (check(), undecided(check(), "NOT_APPLICABLE"), True),
        (undecided(check()), check(verdict="FAIL"), True),
        (undecided(check()), check(), False),
        (check(verdict="FAIL"), check(verdict="FAIL"), False),
        (check(), None, True),
        (undecided(check(), "NOT_APPLICABLE"), None, False),
        (None, check(), False),
        (None, check(verdict="FAIL"), True),
    ],
)
def test_what_counts_as_shrinking_by_over_1_db(before, after, counts):
    assert bool(shrunk([Change(before, after)], 1.0)) == counts


def test_the_table_shows_each_kind_of_change(shown):
    changes = [
        Change(check(), check(margin_db=6.0)),
        Change(bound(30.0), bound(20.0)),
        Change(check(), check(verdict="FAIL", margin_db=-1.0)),
        Change(check(), None),
        Change(None, check()),
        Change(*[undecided(check(), "NOT_APPLICABLE")] * 2),
    ]
    output = shown(show_changes, changes)
    assert [" ".join(line.split()[4:]) for line in output.splitlines() if line[:3] == "5.1"] == [
        "+5.25 -1.00 -6.25 PASS -> FAIL",
        "+5.25 PASS, only in A",
        ">=+30.00 >=+20.00 (-10.00) PASS",
        "+5.25 PASS, only in B",
        "+5.25 +6.00 +0.75 PASS",
    ]
    assert "4 in both runs, 1 only in A, 1 only in B" in output
    assert "Greatest fall: -6.25 dB" in output


def test_two_empty_runs(shown):
    assert "0 in both runs" in shown(show_changes, compare(results([]), results([])))


def test_a_case_that_one_run_lacks_takes_one_line_unless_it_newly_fails(shown):
    both, gone = check(case="both"), check(case="gone", name="hidden")
    new = [check(case="new", name="hidden"), check(case="new", name="spur", verdict="FAIL")]
    output = shown(show_changes, compare(results([both, gone]), results([both, *new])))
    assert "Only in A: gone\nOnly in B: new\n" in output
    assert "spur" in output and "hidden" not in output
