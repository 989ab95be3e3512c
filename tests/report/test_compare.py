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
    return check(value=-52 - margin_db, margin_db=margin_db, upper_bound=True)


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
        Change(check(), check(value=-58.0, margin_db=6.0)),
        Change(bound(30.0), bound(20.0)),
        Change(check(), check(verdict="FAIL", value=-51.0, margin_db=-1.0)),
        Change(check(), None),
        Change(None, check()),
        Change(*[undecided(check(), "NOT_APPLICABLE")] * 2),
    ]
    output = shown(show_changes, changes)
    rows = " ".join(output.partition("\n\n")[0].split()).split(" 5.1 Spurious 2010-2025 MHz ")
    assert rows[1:] == [
        "-57.25 -51.00 dBm +5.25 -1.00 -6.25 PASS -> FAIL",
        "-57.25 dBm +5.25 PASS, only in A",
        "<=-82.00 <=-72.00 dBm >=+30.00 >=+20.00 (-10.00) PASS",
        "-57.25 dBm +5.25 PASS, only in B",
        "-57.25 -58.00 dBm +5.25 +6.00 +0.75 PASS",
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


@pytest.mark.parametrize(
    ("before", "after", "moved_db"),
    [
        ({}, {"limit": -55.0, "margin_db": 2.25}, 0),
        ({}, {"limit": -55.0, "value": -56.25, "margin_db": 1.25, "frequency_hz": 2011e6}, -1),
        ({}, {"limit": -42.0, "value": -52.25, "margin_db": 10.25}, -5),  # a looser limit hides it
        (
            {"value": 42.0, "limit": 40.0, "margin_db": 2.0},
            {"value": 41.5, "limit": 41.0, "margin_db": 0.5},
            -0.5,
        ),
        (
            {"unit": "Hz", "value": 10e6, "limit": 20e6, "margin_db": 3.01},
            {"unit": "Hz", "value": 10e6, "limit": 10e6, "margin_db": 0.0},
            0,
        ),
    ],
)
def test_a_change_of_limit_is_named_and_is_no_change_of_the_transmitter(
    shown, before, after, moved_db
):
    changes = compare(
        results([check(**before)]), results([check(**after)], overrides=["Clause 5.1: ours"])
    )
    assert (changes[0].moved_db, bool(shrunk(changes, 0.1))) == (moved_db, moved_db < 0)
    output = shown(show_changes, changes)
    assert "limits differ between A and B: 1" in output and "The limit is " in output


def test_a_sloping_limit_is_the_same_limit():
    elsewhere = check(frequency_hz=2011e6, limit=-55.0, margin_db=2.25)
    (change,) = compare(results([check()]), results([elsewhere], overrides=["Clause 4.1: ours"]))
    assert (change.limit_changed, change.moved_db) == (False, -3)


def test_cases_are_paired_by_the_rest_of_their_names():
    margins_db = {"low ANT1": 5.0, "low ANT10": 0.0, "high ANT1": 7.0, "high ANT2": 6.0}
    run = results([check(case=name, margin_db=db) for name, db in margins_db.items()])
    changes = compare(run, run, "ant1", "ANT2")
    assert [(c.check.case, c.moved_db) for c in changes] == [("low", None), ("high", -1)]
