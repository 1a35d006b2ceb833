"""How numbers are worded."""

import pytest

from rics_neo4j.util import figures


@pytest.mark.parametrize(
    ("value", "shown"),
    [(5.89e-8, "<0.000001"), (5.89e-5, "0.0000589"), (0.09996, "0.100"), (0, "0"), (1234.5, "1,234"), (9.996, "10.0")],
)
def test_numbers_have_no_exponent(value, shown):
    assert figures.estimate(value) == shown and "e" not in figures.score(value)


@pytest.mark.parametrize(
    ("value", "shown"),
    [(1.5e6, "1,500,000"), (1_500_000.25, "1,500,000.25"), (0.1 + 0.2, "0.3"), (2e-7, "0.0000002"), (0.0, "0")],
)
def test_an_amount_keeps_its_digits(value, shown):
    assert figures.exact(value) == shown


@pytest.mark.parametrize(
    ("value", "shown"),
    [(100.4, None), (99.6, None), (101, "1% more"), (50, "50% less"), (199.9, "2.0 times as much"), (0, "100% less")],
)
def test_a_comparison(value, shown):
    assert figures.against(value, 100) == shown
