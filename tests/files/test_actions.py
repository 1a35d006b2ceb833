"""Logs of actions as people write them."""

from datetime import UTC, datetime

import openpyxl
import pandas as pd
import pytest

from rics_neo4j import DataError
from rics_neo4j.files.actions import read_log
from rics_neo4j.files.options import ReadOptions

IDS = ["ann", "bo", "cy"]
JANUARY_31 = datetime(2024, 1, 31, tzinfo=UTC).timestamp()


@pytest.fixture
def read(tmp_path):
    def log_of(text, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_log(tmp_path / "log.csv", IDS, ReadOptions(**options))

    return log_of


PLAIN = "user,item,time\nann,hat,2024-01-31 10:00\nbo,hat,2024-02-01 11:30\ncy,cap,2024-02-01 00:00\n"


@pytest.mark.parametrize(
    "text",
    [
        "ann,hat,2024-01-31T10:00Z\nbo,hat,2024-02-01T12:30+01:00\ncy,cap,2024-02-01\n",
        "Date;Product;Customer\n31.01.2024 10:00;hat;ann\n01.02.2024 11:30;hat;bo\n1.2.24;cap;cy\n",
        "what\twhen\twho\nhat\t1/31/2024 10:00 AM\tann\nhat\t2/1/2024 11:30 am\tbo\ncap\t2/1/2024 12:00 AM\tcy\n",
        "id,customer,sku,price,date,time\n1,ann,hat,5,31/01/2024,10:00\n2,bo,hat,5,01/02/2024,11:30\n3,cy,cap,7,1/2/2024,0:00\n",
        'Orders\n\nuser,item,time\ncy,cap,"Feb 1, 2024"\nbo,hat,1 February 2024 11:30\nann,hat,31-Jan-2024 10:00\n',
        "user,item,time\nann,hat,20240131100000\nbo,hat,20240201113000\ncy,cap,20240201000000\n",
        "user,item,time\nann,hat,1706695200\nbo,hat,1706787000\ncy,cap,1706745600\n",
        PLAIN + "ann,hat,2024-03-01\n",
    ],
)
def test_one_log_in_many_spellings(read, text):
    plain, log = read(PLAIN), read(text)
    assert sorted(plain.times - JANUARY_31) == [36_000, 86_400, 127_800]
    assert log.digest == plain.digest and not log.warnings


def test_a_frame_and_a_workbook_keep_their_dates(read, tmp_path):
    digest = read(PLAIN).digest
    frame, book = pd.read_csv(tmp_path / "log.csv", parse_dates=["time"]), openpyxl.Workbook()
    for row in [list(frame.columns), *frame.itertuples(index=False)]:
        book.active.append(list(row))
    book.save(tmp_path / "log.xlsx")
    assert {read_log(given, IDS, ReadOptions()).digest for given in (frame, tmp_path / "log.xlsx")} == {digest}


@pytest.mark.parametrize("change", [("ann,", "cy,"), ("cap", "hat"), ("11:30", "11:31")])
def test_the_digest_tells_logs_apart(read, change):
    assert read(PLAIN.replace(*change)).digest != read(PLAIN).digest


def test_an_ambiguous_date_is_not_guessed(read):
    text = "user,item,time\nann,hat,01/02/2024\n"
    with pytest.raises(DataError, match=r"may be 01 February or 02 January.*day_first"):
        read(text)
    days = [(read(text, day_first=day_first).times[0] - JANUARY_31) / 86_400 for day_first in (True, False)]
    assert days == [1, -29]


def test_items_that_are_spelled_alike_get_a_warning(read):
    assert "such as 'hat' and 'Hat', and were kept apart" in read(PLAIN + "cy,Hat,2024-01-01\n").warnings[0]


def test_what_is_left_out_is_counted(read):
    log = read(PLAIN + "zed,hat,2024-01-01\nzed,cap,2024-01-01\nbo,,2024-01-01\nbo,hat,2025-01-01\n")
    assert len(log.users) == 3 and "1 later action(s)" in log.reading[-1]
    assert "2 action(s) by users who are not in the network, such as 'zed'" in log.warnings[0]
    assert "1 action(s) without a user, an item or a time" in log.warnings[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + "bo,cap,yesterday\n", "line 5.*'yesterday' is no date"),
        (PLAIN + "bo,cap,17\n", "line 5.*mixes numbers and dates"),
        (PLAIN + "bo,cap,31/1/2024 25:00\n", "no such time of day"),
        (PLAIN + "bo,cap,31/1/2024\ncy,hat,1/31/2024\n", "line 6.*the other way round"),
        ("user,item,time\nAnn,hat,1\n", "no action by a user of the network.*'Ann'"),
        ("user,time\nann,1\n", "needs a user, an item and a time"),
        ("user,a,b,time\nann,x,y,1\n", "the item of an action could be in 'a' or 'b'"),
        ("user,item,time\n", "has no actions"),
    ],
)
def test_a_log_that_cannot_be_used_says_why(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text)
