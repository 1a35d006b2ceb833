"""Edge lists and user tables, as people really save them. No server is needed."""

import gzip
import itertools
import json

import pytest
from helpers import content

from rics_neo4j import DataError, dry_run
from rics_neo4j.files import limits
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network

CLEAN = "source,target,probability\nJosé,Ann Lee,0.35\nAnn Lee,Jörg,0.5\nJörg,José,1\n"
EDGES = {("Ann Lee", "José"): 0.35, ("Ann Lee", "Jörg"): 0.5, ("José", "Jörg"): 1.0}
NUMBERED = "1,2,0.5\n2,3,0.25\n"
KEYWORDS = {"1": {"jazz", "R&B / 魂"}, "2": {"Film Scores"}, "3": set()}


@pytest.fixture
def file(tmp_path):
    def write(data, name="edges.txt"):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / name

    return write


@pytest.fixture
def read(file):
    return lambda edges, users=None, **options: content(
        read_network(file(edges), users and file(users, "users.txt"), ReadOptions(**options))[0]
    )


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        *(CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        gzip.compress(CLEAN.encode("utf-16"), mtime=0),
        CLEAN.replace("\n", "\r\n") + "\x1a",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", " ,  ").replace("Ann Lee", "Ann\xa0Lee", 1),
        CLEAN.replace(",", "   ").replace("Ann Lee", '"Ann Lee"'),
        CLEAN.replace("0.35", "35%").replace("0.5", '"50,0 %"').replace(",1\n", ",1.000\n"),
        CLEAN.replace("0.35", "3.5E-1").replace("0.5", ".5"),
        CLEAN.replace("\n", ",,\n,,,\n\n"),
        "Friends, from here to there,,\n\nMay 2024\n" + CLEAN,
        "# made by a tool\n#\n" + CLEAN + "# the end\n",
        CLEAN + "\ufeff" + CLEAN,
        CLEAN.partition("\n")[2],
        "My network\n" + CLEAN.partition("\n")[2],
        *(
            CLEAN.replace("source,target,probability", header)
            for header in ("Source,Target,Weight", "FROM,TO,p", "node_1,node_2,value", "# FromNodeId,ToNodeId,weight")
        ),
        ":END_ID,weight:float,:START_ID\nJosé,0.35,Ann Lee\nAnn Lee,0.5,Jörg\nJörg,1,José\n",
        ",source,target,weight\n0,José,Ann Lee,0.35\n1,Ann Lee,Jörg,0.5\n2,Jörg,José,1\n",
    ],
    ids=itertools.count(),
)
def test_each_way_of_saving_gives_the_same_edges(read, data):
    assert read(data)[1] == EDGES


@pytest.mark.parametrize(
    "data",
    [
        "id,keywords\n1,jazz;R&B / 魂\n2,Film Scores\n3,\n",
        "1,jazz;R&B / 魂\n2,Film Scores\n3\n",
        "Members 2024\n\nUser ID;Tags\n1;jazz|R&B / 魂\n2;Film Scores\n".encode("utf-16"),
        'name,id,interests\nAnn,1,"jazz, R&B / 魂"\nBo,2,Film Scores\n',
        "user,keyword\n1,jazz\n2,Film Scores\n1,R&B / 魂\n1,jazz\n",
        "id,keyword1,keyword2,age\n1,jazz,R&B / 魂,40\n2,,Film Scores,50\n",
        "1\tjazz\tR&B / 魂\n2\tFilm Scores\n",
        "who,hobby\n1,jazz,R&B / 魂\n2,Film Scores\n",
        'n:ID,keywords:string[]\n1,"[\'jazz\', \'R&B / 魂\']"\n2,"[""Film Scores""]"\n3,[]\n',
        json.dumps({user: sorted(words) for user, words in KEYWORDS.items()}),
        '{"1": "jazz", "2": ["Film Scores", null], "1": ["R&B / 魂"]}',
    ],
    ids=itertools.count(),
)
def test_each_way_of_giving_keywords(read, data):
    assert read(NUMBERED, data)[0] == KEYWORDS


@pytest.mark.parametrize(
    ("data", "users"),
    [
        ("#jazz a#b\n#tea #jazz\n", {"#jazz", "a#b", "#tea"}),
        (
            "https://x.org/?a=1,2#c https://y.org\nhttps://y.org b\nb c\n",
            {"https://x.org/?a=1,2#c", "https://y.org", "b", "c"},
        ),
        ("007,7\n7,7.0\n", {"007", "7", "7.0"}),
        ("NA,null\nnull,nan\nNone,NA\n", {"NA", "null", "nan", "None"}),
        ("user1,user2\nuser2,user3\n", {"user1", "user2", "user3"}),
        ("mentor,pupil\n1,2\n2,3\n", {"1", "2", "3"}),
        ("Lee, Ann;Ray, Bo\nRay, Bo;Ito, Jun\n", {"Lee, Ann", "Ray, Bo", "Ito, Jun"}),
        ("1 2 0,5\n2 3 0,25\n", {"1", "2", "3"}),
        ("1 2\t0.5\n2 3\t0.25\n", {"1", "2", "3"}),
        ("a,a\nb,c\n", {"a", "b", "c"}),
        ("% bip unweighted\n1 1\n1 2\n", {"left:1", "right:1", "right:2"}),
        (":START_ID(Person),:END_ID(Film)\n1,1\n", {"Person:1", "Film:1"}),
    ],
)
def test_ids_arrive_whole_and_distinct(read, data, users):
    assert read(data)[0].keys() == users


@pytest.mark.parametrize(
    ("data", "message", "settling", "edges"),
    [
        (
            "a,Peña,0.5\n".encode("cp1252"),
            "'Peña' in cp1252; 'Peńa' in cp1250.*`encoding`",
            {"encoding": "cp1252"},
            {("Peña", "a"): 0.5},
        ),
        ("a,Иван,0.5\n".encode("cp1251"), "`encoding`", {"encoding": "cp1251"}, {("a", "Иван"): 0.5}),
        (
            "a,b,5\nb,c,1\n",
            "line 1.*above 1.*probability='scaled'",
            {"probability": "scaled"},
            {("a", "b"): 1, ("b", "c"): 0.2},
        ),
        ("a,b,-1\n", "line 1.*negative", {"probability": 0.5}, {("a", "b"): 0.5}),
        (
            "mentor,pupil\na,b\nb,c\n",
            "`header=True` or `header=False`",
            {"header": True, "probability": 1},
            {("a", "b"): 1, ("b", "c"): 1},
        ),
        ("#some text\na b\n", "`skip_rows`", {"skip_rows": 1, "probability": 1}, {("a", "b"): 1}),
        ("a,b,0,5\nb,c,0,25\n", "decimal comma", {"probability_column": 3}, {("a", "b"): 0, ("b", "c"): 0}),
        *(
            (
                data,
                "looks like times",
                {"source_column": 2, "target_column": 3, "probability": 1},
                {("1", "2"): 1, ("2", "3"): 1},
            )
            for data in (
                "20 1 2\n40 2 3\n60 2 1\n",
                "2024-01-05,1,2\n2024-01-06,2,3\n",
                "t,i,j\n1700000000,1,2\n1700000020,2,3\n",
            )
        ),
    ],
)
def test_what_is_ambiguous_is_refused_and_a_flag_settles_it(read, data, message, settling, edges):
    with pytest.raises(DataError, match=message):
        read(data)
    assert read(data, **settling)[1] == edges


@pytest.mark.parametrize("header", ["id,keywords\n", ""])
def test_a_keyword_may_be_a_usual_column_name(read, header):
    keywords = read(NUMBERED, header + "1,jazz;actor\n2,name;id\n3,user\n")[0]
    assert keywords == {"1": {"jazz", "actor"}, "2": {"name", "id"}, "3": {"user"}}


def test_thousands_need_a_sign_or_a_flag(read):
    data = "a;b;1.200\nb;c;600\n"
    with pytest.raises(DataError, match="could mean 1200 or about 1"):
        read(data, probability="scaled")
    assert read(data, probability="scaled", decimal=",")[1]["b", "c"] == 0.5
    assert read(data, probability="scaled", decimal=".")[1]["a", "b"] == 0.002
    assert read(data + "c;d;0,5\nd;e;1 200,0\n", probability="scaled")[1]["b", "c"] == 0.5


@pytest.mark.parametrize(
    ("edges", "users", "message"),
    [
        ("", None, "no edges"),
        ("source,target\n", None, "no users or edges"),
        ("source,target\na,b\nc\n", None, r"edges\.txt, line 3: 1 cell"),
        ("source,target,weight\na,b,0,5\n", None, "line 2: 4 cell"),
        ("source,target,weight\na,b,0.5\n\nb,c,\n", None, "line 4: the edge's value is missing"),
        ("source,target,weight\n,b,0.5\n", None, "line 2: an id is missing"),
        ("source,weight\na,0.5\n", None, "does not sound like a column of users"),
        ('source,target\na,b\n"c,d\ne,f\n', None, "line 3: a quotation mark"),
        ("Ann Lee Bo Ray\nBo Ray Jun Ito\n", None, "ids with blanks"),
        ("source,target,type\na,b,Directed\nb,c,Undirected\n", None, "line 3: directed and undirected"),
        (b"\xd0\xcf\x11\xe0...", None, "Save it as .xlsx"),
        (b"a,b\n" * 50 + b"\x00c,d", None, "line 51: a NUL"),
        ("é,b\n".encode() + b"c,\xff\n", None, "line 2: a byte that is not UTF-8"),
        (gzip.compress(b"a,b\n" * 99, mtime=0)[:-9], None, "damaged or unfinished"),
        (NUMBERED, "id,keywords\nann,jazz\n", "none of them occurs in the edges"),
        (NUMBERED, 'id,keywords\n1,"jazz\n2,tea\n3,golf"\n', r"users\.txt, line 2: a quotation mark"),
        (NUMBERED, "id,name,keywords\n1,Lee, Ann,jazz\n", "line 2: 4 cells"),
        (NUMBERED, '{"1": {"a": 1}}', "nested"),
        (NUMBERED, '{"1": ["\\ud800"]}', "surrogate"),
        (NUMBERED, '{"1": ' + "[" * 100_000, "nests more than 100"),
        (NUMBERED, '{"1": [', "not readable JSON"),
        ("a,b\nb,c\n", "who,hobby\na,jazz\nb,tea\n", "users_header=True"),
        ("a," + "x" * (limits.ID_BYTES + 1), None, "longer than 4,000 bytes"),
        ("source,target,weight\na,b," + "9" * 2_000_000, None, "is not a number"),
        ("a,b\n" + "x" * (limits.LINE_CHARACTERS + 1), None, "line 2: longer than"),
        (NUMBERED, "".join(f"1,w{n}\n" for n in range(limits.KEYWORDS_PER_USER + 1)), "more than 20,000 keywords"),
        (gzip.compress(b"a,b\n" * (limits.FREE_EXPANSION // 3), 6, mtime=0), None, "times its size"),
    ],
    ids=itertools.count(),
)
def test_bad_input_names_the_cause(read, edges, users, message):
    with pytest.raises(DataError, match=message):
        read(edges, users)


def test_columns_by_name_or_position(read):
    edges = "when,Caller,Callee,cost,share\n1,a,b,9,0.5\n"
    users = "age,code,class,sex\n9,a,5B,F\n"
    expected = {"a": {"5B", "F"}, "b": set()}, {("a", "b"): 0.5}
    by_name = {"source_column": "caller", "target_column": "CALLEE", "probability_column": "share", "id_column": "code"}
    by_position = {"source_column": 2, "target_column": "3", "probability_column": 5, "id_column": 2}
    assert read(edges, users, **by_name, keyword_columns="class,sex") == expected
    assert read(edges, users, **by_position, keyword_columns=[3, 4], users_header=True) == expected
    with pytest.raises(DataError, match=r"no column 'calee'\. Did you mean 'Callee'"):
        read(edges, source_column=2, target_column="calee")


def test_the_summary_counts_what_was_merged_and_dropped(file):
    edges = file("a,b,0.25\nb,a,0.5\na,b,0.25\nc,c,1\nb,d,1\nd,b,1\nA,d,1\n")
    summary = dry_run(edges, file("id,keywords\na,jazz\nb,JAZZ;tea\nz,\n", "users.csv"))
    assert (summary.users, summary.ties, summary.edge_rows, summary.self_loops, summary.merged) == (6, 3, 7, 1, 3)
    assert (summary.keywords, summary.users_without_keywords, summary.directed) == (2, 4, False)
    for part in (
        "1 pair(s) have different values",
        "directed=True",
        "'a' and 'A'",
        "no edges, and are kept: 'z'",
        "3 user(s) have",
    ):
        assert part in " ".join(summary.warnings)
    assert dry_run(edges, directed=True).merged == 1


@pytest.mark.parametrize(
    ("preamble", "directed"),
    [("% asym posweighted\n% 2 2 2\n", True), ("% sym\n", False), ("# Directed graph\n", False)],
)
def test_a_preamble_and_direction(file, preamble, directed):
    summary = dry_run(file(preamble + "1 2 .8 1700000000\n2 1 .8 1700000001\n"))
    assert (summary.directed, summary.users, summary.probability) == (directed, 2, "as given")
    assert bool(summary.warnings) == preamble.startswith("#")


def test_a_dry_run_from_standard_input_needs_no_server(rics, own_home):
    output = rics("import", "-", "--dry-run", stdin=gzip.compress(CLEAN.encode())).stdout
    assert "3 users and 3 ties" in output
    assert "standard input: gzip, UTF-8, comma-separated" in output
    assert not own_home.folder.exists()
