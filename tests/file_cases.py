"""Small files of each kind, and what they mean. "a>b" is an arc, "a-b" a tie both ways, and "a>b=0.5" has a value."""

# ruff: noqa: E501

import io
import json
import re
import tarfile
import zipfile

import openpyxl
from helpers import content


def assert_means(network, meaning):
    users, arcs = set(), {}
    for item in meaning.split():
        ends, _, value = item.partition("=")
        users.update(pair := re.split("[->]", ends))
        if len(pair) == 2:
            arcs |= dict.fromkeys([tuple(pair), tuple(pair[::-1])][: 1 + ("-" in ends)], value)
    keywords, found = content(network)
    found |= {} if network.directed else {(v, u): p for (u, v), p in found.items()}
    assert (keywords.keys(), found.keys()) == (users, arcs.keys())
    assert all(found[arc] == float(value) for arc, value in arcs.items() if value)


class Known:
    """The ids of a graph, as a reader of lists asks about them."""

    def __init__(self, ids):
        self.ids = ids

    def unknown(self, ids):
        return [one for one in dict.fromkeys(ids) if one not in self.ids]

    def alike(self, ids):
        return [one for one in ids if one.lower() in self.ids]


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def tarred(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return data.getvalue()


def graphml(body, keys=""):
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}<graph edgedefault="directed">{body}</graph></graphml>'


def apoc(source, target):
    return {"type": "relationship", "id": "9", "label": "KNOWS", "start": {"id": source}, "end": {"id": target}}


DYNAMIC_GEXF = """<gexf xmlns="http://gexf.net/1.3"><graph mode="dynamic" timeformat="date">
<attributes class="edge" mode="dynamic"><attribute id="weight" title="Weight" type="float"/></attributes>
<nodes><node id="a" start="2020-01-01"/><node id="b"/></nodes><edges><edge source="a" target="b"><attvalues>
<attvalue for="weight" value="0.1" start="2020-01-01" end="2020-06-01"/><attvalue for="weight" value="0.4" start="2021-01-01"/>
</attvalues></edge></edges></graph></gexf>"""

CASES = {
    "line list": ("id,onset,infected_by,age\nk1,May,,7\nk2,May,k1,9\nk3,June,unknown,9\n", "k1>k2 k3"),
    "line list from R": ('"case","source","infector"\n"a","bar",NA\n"NA","bar","a"\n"b",NA,"NA"\n', "a>NA NA>b"),
    "line list from readr": ("case_id,infector\nann,NA\nbo,ann\n", "ann>bo"),
    "line list from pandas": (",patient_id,sex,infected_by\n0,11,f,\n1,12,m,11.0\n2,13,m,12.0\n", "11>12 12>13"),
    "line list, several infectors": ('id,age,infector\n1,40,\n2,50,null\n3,60,"1, 2"\n', "1>3 2>3"),
    "line list, ids of any name": ("ward,code,infector_id\nA,x1,\nA,x2,x1\nB,x3,x1\n", "x1>x2 x1>x3"),
    "line list with a source": ("case,town,source\np,Elm,\nq,Elm,p\n", "p>q"),
    "infector and infectee": ("day;Infectee;Infector\n1;b;a\n2;c;b\n", "a>b b>c"),
    "referrals": ("customer,referred_by\nann,\nbo,ann\n", "ann>bo"),
    "follower and followee": ("follower_id,followee_id,since\n1,2,2020\n2,3,2021\n", "2>1 3>2"),
    "follows": ("user\tfollows\nann\tbo\ncy\t\n", "bo>ann cy"),
    "followers": ("user,follower\nann,bo\nann,cy\n", "ann>bo ann>cy"),
    "trust": ("truster,trusted,period\n1,2,11\n2,3,11\n", "2>1 3>2"),
    "bare NA among quoted ids": ('"from" "to"\nNA "a"\n"a" "NA"\n"b" NA\n', "a-NA b"),
    "NA among numbers": ("from,to\nNA,1\n1,2\n", "1-2"),
    "NA among names": ("from,to\nNA,US\nUS,ZA\n", "NA-US US-ZA"),
    "a blank source": ("from,to\n,a\nb,c\n", "a b-c"),
    "a blank target": ("source,target\n1,2.0\n4,\n3,1.0\n", "1-2 1-3 4"),
    "a friend and a weight": ("user_id,friend_id,weight\n1,2,0.5\n2,3,0.25\n", "1-2=0.5 2-3=0.25"),
    "a numbered pair of names": ("player1,player2\na,b\nb,c\n", "a-b b-c"),
    "names that occur nowhere else": ("from,to\nann,bo; cy\n", "ann-bo ann-cy"),
    "matrix of R's default names": ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', "1-2 2-3"),
    "zeros": ("source,target,count\na,b,0.5\nb,c,0\nc,d,0.0\n", "a-b=0.5 c d"),
    "a probability of 0": ("source,target,probability\na,b,1\nb,c,0\n", "a-b=1 b-c=0"),
    "weights of all 1": ("Source,Target,Type,Weight\na,c,Directed,1.0\nb,c,Directed,1.0\n", "a>c=0.5 b>c=0.5"),
    "probabilities of all 1": ("source,target,probability\na,c,1\nb,c,1\n", "a-c=1 b-c=1"),
    "Gephi in German": ("Source;Target;Type;Id\na;b;Gerichtet;0\n", "a>b"),
    "Gephi in Spanish": ("Origen,Destino,Tipo,Peso\na,b,No dirigida,0.5\n", "a-b=0.5"),
    "Gephi in Russian": ("Source,Target,Type\na,b,Ориентированное\n", "a>b"),
    "Gephi in Chinese": ("Source,Target,Type\na,b,有向\n", "a>b"),
    "a comma in a later cell": ("a b x,y\nb c y,z\nc a z,x\n", "a-b b-c c-a"),
    "a comma after the value": ("a b 0.5 x,y\nc d 0.25 y,z\n", "a-b=0.5 c-d=0.25"),
    "dicts": ("a b {'weight': np.float64(0.5), 'at': 'x, y'}\nb #c {'weight': 0.25}\n", "a-b=0.5 b-#c=0.25"),
    "empty dicts": ("a,b,{}\nb,c,{}\n", "a-b b-c"),
    "several recipients": ('from,to\na@x,"b@x, c@x"\nd@x,e@x;f@x\n', "a@x-b@x a@x-c@x d@x-e@x d@x-f@x"),
    "several names": ("sender,recipients\nann,bo|cy\nbo,ann\n", "ann>bo bo>ann ann>cy"),
    "a list in a cell": ("source,target\na,\"['b', 'c']\"\nd,[]\n", "a-b a-c d"),
    "Browser's quotes": ('a.name,b.name,r.weight\n"""a""","""NA""",0.5\n"""c""",null,null\n', "a-NA=0.5 c"),
    "Browser's quotes under a title": ('May\nsource,target\n"""a""","""b"""\n"""b""","""c"""\n', "a-b b-c"),
    "R's exponents": ("from,to\n1e+05,7\n1.5e+07,100000\n", "100000-7 15000000-100000"),
    "numpy's floats": ("1.000000000000000000e+00 2.000000000000000000e+00\n", "1-2"),
    "pandas's floats": ("source,target\n1,2.0\n2,3.0\n", "1-2 2-3"),
    "two users and a weight": ("mentor,pupil,weight\na,b,0.5\n", "a-b=0.5"),
    "two columns that share users": ("buyer,seller,year\na,b,2020\nb,c,2021\n", "a-b b-c"),
    "write.table": ('"from" "to" "weight"\n"1" "a" "b" 0.5\n"3" "b" "c" 0.25\n', "a-b=0.5 b-c=0.25"),
    "write.table, unnamed": ('"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n', "a-b b-c"),
    "write.table, unquoted": ("from\tto\n1\ta\tb\n2\tb\tc\n", "a-b b-c"),
    "matrix": ("Who knows whom\n,a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\n", "a-b c"),
    "matrix of two": ("name,a,b\na,0,0.5\nb,0.25,0\n", "a>b=0.5 b>a=0.25"),
    "matrix with numbered users": (",0,1,2\n0,0.0,1.0,0.0\n1,0.0,0.0,1.0\n2,1.0,0.0,0.0\n", "0>1 1>2 2>0"),
    "matrix in another order": ("x;b;a;c\na;0,5;-;\nb;-;;0,25\nc;;0,1;-\n", "a>b=0.5 b>c=0.25 c>a=0.1"),
    "half a matrix": (",a,b,c\na,,,\nb,1,,\nc,0,1,\n", "a-b b-c"),
    "matrix from write.table": ('"X7" "a.b"\n"7" 0 1\n"a+b" 1 0\n', "7-a+b"),
    "matrix without row labels": ("a,b,c\n0,1,0\n0,0,1\n0,0,0\n", "a>b b>c"),
    "matrix without labels": ("0 1 1\n1 0 0\n1 0 0\n", "1-2 1-3"),
    "nominations": ("pupil,age,choice_1,choice_2\n1,2,2,3\n2,3,1,0\n3,1,NA,\n4,2,,\n", "1-2 1-3 4"),
    "nominations of any name": ("who,town,first,second\nann,Elm,bo,cy\nbo,Elm,cy,\ncy,Oak,,\n", "ann-bo ann-cy bo-cy"),
    "nominations in one cell": ('name,class,friends\nann,A,"bo, cy"\nbo,A,ann\ncy,B,\ndi,B,none\n', "ann-bo ann-cy di"),
    "neighbors under a header": ("node,neighbors\na,b,c\nb,c\nd\n", "a-b a-c b-c d"),
    "adjacency list": ("a b c\nb c\nc\nd\n", "a-b a-c b-c d"),
    "adjacency list of numbers": ("1,2,3,4\n2,3\n3,4,1\n", "1-2 1-3 1-4 2-3 3-4"),
    "adjacency list with colons": ("a: b, c\nb: c, d\ne:\n", "a-b a-c b-c b-d e"),
    "adjacency list from NetworkX": ("#run.py\n# GMT Mon Mar  4 10:00:00 2024\n# \na b c\nb\nc\nd\n", "a-b a-c d"),
    "SIF": ("a\tpp\tb\tc\nb\tpd\tc\nd\n", "a-b a-c b-c d"),
    "a relation in the third column": ("x,y,follows\nc,d,follows\n", "x-y c-d"),
    "triples": ("a,knows,b\nb,knows,c\n", "a-b b-c"),
    "APOC's CSV": (
        '"_id","_labels","_start","_end","_type"\n"1",":P",,,\n"2",":P",,,\n"3",":P",,,\n,,"1","2","T"\n',
        "1>2 3",
    ),
    "APOC's lines": (json.dumps({"type": "node", "id": "3"}) + "\n" + json.dumps(apoc("1", "2")), "1>2 3"),
    "APOC's object": (json.dumps({"nodes": [{"type": "node", "id": "3"}], "rels": [apoc("1", "2")]}), "1>2 3"),
    "D3 by place": (
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 0.5}]}',
        "a-b=0.5",
    ),
    "Cytoscape's JSON": (
        '{"elements": {"nodes": [{"data": {"id": "c"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}',
        "a-b c",
    ),
    "JSON records": ('[{"from": 1, "to": 2, "weight": 0.5}]', "1-2=0.5"),
    "JSON pairs": ("[[1, 2], [2, 3]]", "1-2 2-3"),
    "JSON neighbors": ('{"a": ["b"], "b": ["a"], "c": []}', "a-b c"),
    "GML, directed on an edge": (
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 directed 0 ] ]",
        "1>2 2-3",
    ),
    "GML with a group": (
        'graph [ node [ id 0 isGroup 1 ] node [ id 1 label "a" gid 0 ] node [ id 2 label "b" ] edge [ source 1 target 2 ] ]',
        "a-b",
    ),
    "yEd's groups": (
        graphml(
            '<node id="g" yfiles.foldertype="folder"><graph><node id="a"/></graph></node><node id="b"/><edge source="a" target="b"/><edge source="g" target="b"/>'
        ),
        "a>b",
    ),
    "GraphML with odd keys": (
        graphml(
            '<node id="a"><data key="x">?</data><data key="n">NA</data><data key="new">1</data></node><edge source="a" target="b"><data key="weight">0.5</data></edge>',
            '<key id="x" for="node" attr.type="python::object"><default/></key><key id="n" attr.name="age" attr.type="int"/>',
        ),
        "a>b=0.5",
    ),
    "GEXF 1.0": (
        '<gexf xmlns="http://www.gephi.org/gexf"><graph><attributes class="node"><attribute id="0" title="t" type="string"/></attributes><nodes><node id="a"><attvalues><attvalue id="0" value="x"/></attvalues></node></nodes><edges><edge source="a" target="b" type="dir"/></edges></graph></gexf>',
        "a>b",
    ),
    "GEXF over time": (DYNAMIC_GEXF, "a-b=0.4"),
    "Matrix Market with one %": ("%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 3 0\n", "1>2=0.5 3"),
    "Pajek, mixed": (
        '% by hand\n*Network x\n*Vertices 3\n1 a 0.1 0.2\n2 "b"\n3 c\n*Arcs\n1 2 0.5 c Blue\n*Edges\n2 3\n',
        "a>b=0.5 b-c=1",
    ),
    "Pajek, lists": ("*vertices 4\n*arcslist\n1 2 3\n*Partition p\n*Vertices 4\n1\n", "1>2 1>3 4"),
    "Pajek, matrix": ("*Vertices 2\n*Matrix\n0 0.5\n0 0\n", "1>2=0.5"),
    "DL, numbers": ("DL N=3\nFORMAT = EDGELIST1\nLABELS:\na\nb\nc\nDATA:\n1 2\n", "a>b c"),
    "DL, lists": ("dl n = 3, format = nodelist1\nlabels embedded:\ndata:\na b c\n", "a>b a>c"),
    "DL, embedded matrix": ("dl n=2 labels embedded\ndata:\n a b\na 0 0.5\nb 0 0\n", "a>b=0.5"),
    "DL, half": ("dl n 3 format lowerhalf diagonal absent\nlabels:\na,b,c\ndata:\n1\n0 1\n", "a-b b-c"),
    "GDF": (
        "nodedef>name VARCHAR,label VARCHAR(32)\na,'Lee, A'\nd,D\nedgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN\na,b,true\nb,c,false\n",
        "a>b b-c d",
    ),
    "workbook": (
        workbook(Notes=[["made in May"]], Data=[[], [None, "From", "To", "Weight"], [None, 1, 2.0, 0.125]]),
        "1-2=0.125",
    ),
    "workbook with a matrix": (workbook(Sheet=[[None, "a", "b"], ["a", 0, 1], ["b", 0, 0]]), "a>b"),
    "NodeXL": (
        workbook(
            Edges=[
                [None, None, "Visual Properties", "Other Columns"],
                ["Vertex 1", "Vertex 2", "Width", "Edge Weight"],
                ["a", "b", 3, 0.5],
            ],
            Vertices=[[None, "Do Not Edit"], ["Vertex", "ID"], ["a", 3], ["b", 4], ["c", 5]],
            Misc=[["Per-Workbook Settings", "Value"], ["Graph Directedness", "Directed"]],
        ),
        "a>b=0.5 c",
    ),
    "zip": (zipped({"net/e.sif": "a x b c\n", "__MACOSX/._e.sif": "?", "README.md": "?"}), "a-b a-c"),
    "tar": (tarred({"out.net": "% asym\n1 2\n", "meta.net": "?"}), "1>2"),
}
