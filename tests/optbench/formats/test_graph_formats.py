"""Each graph format against networkx's writers, and against files as other tools write them."""

import random
from fractions import Fraction

import networkx as nx
import pytest

import optbench
from optbench.formats.graphs.graph6 import decode, decode_lines
from optbench.problems import problem_named
from optbench.problems.loading import load
from optbench.validators.graph import Graph


def read(given, problem="burning", **options):
    return load(problem_named(problem), given, options)


def spelled(loaded):
    """The graph as in "a-b:2 c>d e", in sorted order."""
    graph = Graph.parse({name: getattr(loaded.instance, name) for name in Graph.model_fields})
    mark, ends = ">" if graph.directed else "-", {end for edge in graph.edges for end in edge[:2]}
    words = [str(name) for name in graph.labels.names if name not in ends]
    for edge in graph.edges:
        pair = list(map(str, edge[:2]))
        number = f":{float(edge[2]):g}" if len(edge) > 2 else ""
        words.append(mark.join(pair if graph.directed else sorted(pair)) + number)
    return " ".join(sorted(words))


def with_delimiter(writer, delimiter):
    return lambda graph, path: writer(graph, path, delimiter=delimiter)


DECLARING = {"gexf": nx.write_gexf, "graphml": nx.write_graphml, "net": nx.write_pajek}
WRITERS = DECLARING | {
    "multi": nx.write_multiline_adjlist,
    **{f"{at}.txt": with_delimiter(nx.write_edgelist, mark) for at, mark in enumerate(" ,\t;")},
    **{
        f"w{at}.txt": with_delimiter(nx.write_weighted_edgelist, mark)
        for at, mark in enumerate(" ,\t")
    },
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("label", [int, lambda v: "ABCDEFGHI"[v] + "ton", lambda v: divmod(v, 3)])
@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_writes_is_its_graph(tmp_path, name, label, directed):
    graph = nx.relabel_nodes(nx.gnm_random_graph(9, 15, 3, directed), lambda v: str(label(v)))
    chance, expected = random.Random(1), {}
    for tail, head, data in graph.edges(data=True):
        expected[tail, head] = Fraction(chance.randint(1, 400), 10)
        data["weight"] = float(expected[tail, head])
    WRITERS[name](graph, tmp_path / f"g.{name}")
    told = {"directed": True} if directed and name not in DECLARING else {}
    found = read(tmp_path / f"g.{name}", length="weight", **told).instance
    assert {(str(tail), str(head)): length for tail, head, length in found.edges} == expected
    assert found.directed == directed


@pytest.mark.parametrize("size", [1, 2, 4, 5, 8, 16, 17, 62, 63, 70])
def test_graph6_and_sparse6_agree_with_networkx(size):
    for seed, density in enumerate((0, 0.05, 0.2, 0.5, 1)):
        graph = nx.gnp_random_graph(size, density, seed)
        for encode in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
            found = decode(encode(graph, header=bool(seed % 2)).decode())
            assert (found.size, sorted(found.edges)) == (size, sorted(graph.edges))


def test_the_examples_of_the_graph6_specification():
    assert decode("DQc") == (5, [(0, 2), (1, 3), (0, 4), (3, 4)], False)
    assert decode(":Fa@x^") == (7, [(0, 1), (0, 2), (1, 2), (5, 6)], False)
    assert decode("&DI?AO?") == (5, [(0, 2), (0, 4), (3, 1), (3, 4)], True)


def test_a_stream_is_decoded_up_to_its_bad_line():
    graphs = decode_lines(["A_\n", "\n", "DQ\n"], "geng")
    assert next(graphs).edges == [(0, 1)]
    with pytest.raises(optbench.InputError, match="geng, line 3: 5 vertices need 2 more"):
        next(graphs)


GEPHI = "Source,Target,Type,Id,Label,timeset,Weight\n"
NESTED = """<graphml><graph edgedefault="undirected"><node id="c"><graph edgedefault="directed">
<node id="a"/><node id="b"/><edge source="a" target="b"/></graph></node>
<edge source="b" target="c"/></graph></graphml>"""
FILES = [
    ("g.dot", "graph { a -- b -- c; d }", "a-b b-c d"),
    ("g.gv", "/* x */ digraph G {\n a -> {b; c} [length=2]\n}", "a>b:2 a>c:2"),
    (
        "g.txt",
        'graph{edge[length=3] a--"b c" {edge[length="1.5"] a:n--d} a--e}',
        "a-b c:3 a-d:1.5 a-e:3",
    ),
    ("g.dot", "strict graph { a -- b; b -- a [length=4] }", "a-b:4"),
    ("g.dot", "digraph { edge [dir=none]; a -> b }", "a-b"),
    ("g.dot", "digraph { a -> b [dir=back]; b -> c [dir=both] }", "b>a b>c c>b"),
    ("g.dot", "digraph {\ngraph [rankdir=LR];\nnode [label=<a<br/>b>]; 1, 2 -> 3 }", "1>3 2>3"),
    ("g.net", "*Vertices 4\n*Arcs\n1 2\n*Edges\n2 3\n", "1>2 2>3 3>2 4"),
    (
        "g.net",
        '*Network x\n*vertices 3\n1 "a b"\n2 c\n3 d\n*Arcs\n*Edgeslist\n1 2 3\n',
        "a b-c a b-d",
    ),
    ("g.net", "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", "1-2 2-3"),
    ("g.net", "*Vertices 3 1\n*Matrix\n1 1\n", "1-2 1-3"),
    ("g.paj", "*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n", "1-2"),
    ("g.graph", "4 4\n2 4\n1 3\n2 4\n1 3\n", "1-2 1-4 2-3 3-4"),
    ("g.txt", "% METIS\n4 2\n2\n1 4\n\n2\n", "1-2 2-4 3"),
    ("g.metis", "3 1 010 2\n5 6 2\n5 6 1\n5 6\n", "1-2 3"),
    ("g.graph", "1 2\n2 3\n", "1-2 2-3"),
    ("g.edges", "4 4\n2 4\n1 3\n2 4\n1 3\n", "1-3 1-3 2-4 2-4 4-4"),
    ("g.tgf", "1 New York\n2 b\n3 c\n#\n1 2 a road\n", "New York-b c"),
    ("g.txt", "1\n2\n3\n#\n1 2\n", "1-2 3"),
    ("g.txt", "#\n# roads\n#\n1 2\n#\n2 3\n", "1-2 2-3"),
    ("g.adjlist", "0 1 2\n1 0 2\n2 0 1\n3\n", "0-1 0-2 1-2 3"),
    ("g.txt", "#x.py\n# GMT Mon May  4 10:00:00 2026\n# \na,b c,d\nd\n", "a-b c a-d"),
    ("g.txt", "a: b c\nb: a\nd:\n", "a-b a-c d"),
    ("g.txt", "0: [1, 2]\n1: [0]\n", "0-1 0-2"),
    ("g.txt", "# a\nb 2.5\nc 1\n# b\nc 2\n", "a-b a-c b-c"),
    ("g.txt", "Ch\n", "0-1 1-2 2-3"),
    (
        "g.hcp",
        "DIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n-1\n",
        "1-2 1-3",
    ),
    ("g.col", "p edge 2 1\nd 2 L2\nv 1 0 0\nx MAX 1\ne 1 2\n", "1-2"),
    ("g.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 1\n2 1\n", "1-2 3"),
    ("g.graphml", NESTED, "a>b b>c c>b"),
    ("g.gml", "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 directed 1 ] ]", "0>1"),
    ("g.csv", GEPHI + "a,b,Directed,0,,,1\nb,c,Undirected,1,,,1\n", "a>b b>c c>b"),
    ("g.csv", GEPHI + "a,b,Undirected,0,,,1\n", "a-b"),
    ("g.csv", "u,v,oneway,length\n1,2,False,5\n2,1,False,5\n2,3,True,7\n", "1>2:5 2>1:5 2>3:7"),
    ("g.csv", "from,to,oneway\na,b,-1\nb,c,\n", "b>a b>c c>b"),
    ("g.csv", "from,to,oneway\na,b,T\nb,c,B\nc,d,F\n", "b>a b>c c>b c>d"),
    ("g.csv", "from,to,type\na,b,-\nb,c,paved\n", "a-b b-c"),
    ("g.csv", "source,target,cost,reverse_cost\n1,2,5,-1\n2,3,-1,4\n", "1>2 3>2"),
    ("g.csv", "from,to,length\na,b,1\nb,a,2\nb,c,3\nc,b,3\n", "a>b:1 b>a:2 b>c:3 c>b:3"),
    ("g.csv", "from,to,length_km\na,b,1.5\nb,c,500 m\n", "a-b:1.5 b-c:0.5"),
    ("g.csv", "from,to,data\na,b,\"{'length': 2, 'lanes': 1}\"\n", "a-b:2"),
    ("g.txt", "a -> b\nb -- c\n", "a>b b>c c>b"),
    ("g.txt", "a (0, 1)\n(0, 1) ((1, 2), 3)\n", "((1, 2), 3)-(0, 1) (0, 1)-a"),
    ("g.txt", "1 2 {'length': np.float64(2.5), 'geometry': <LINESTRING (0 0, 1 1)>}\n", "1-2:2.5"),
    ("g.csv", "Roads (2020, spring)\nfrom,to\na,b\n", "a-b"),
    ("g.tsv", "a\tb\tpaved\nb\tc\t\n", "a-b b-c"),
]


@pytest.mark.parametrize(("name", "text", "graph"), FILES, ids=lambda value: value[:12])
def test_files_of_other_tools(write, name, text, graph):
    assert spelled(read(write(name, text))) == graph


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("from,to,year,travel_time\na,b,2020,4\n", "a-b:4"),
        ("from,to,speed_kph,road_miles\na,b,50,4\n", "a-b:4"),
        ("from,to,lanes\na,b,2\n", "a-b"),
        ("from,to,time\na,b,1700000000\n", "a-b"),
        ("id,source,target,cost,reverse_cost\n7,1,2,5,6\n8,2,3,4,-1\n", "1>2:5 2>1:6 2>3:4"),
        ("id,source,target,cost,reverse_cost\n7,1,2,5,5\n", "1-2:5"),
        ("a,b,paved,3\nb,c,gravel,4\nc,a,paved,5\n", "a-b:3 a-c:5 b-c:4"),
        ("3 2 1\n2 5\n1 5 3 4\n2 4\n", "1-2:5 2-3:4"),
    ],
)
def test_the_length_of_a_road(write, text, graph):
    assert spelled(read(write("g.txt", text), "k-center", k=1, format="graph")) == graph


RING = "0 1 3\n1 0 2\n2 1 3\n3 0 2\n"


@pytest.mark.parametrize(
    ("text", "choice", "graph", "edges"),
    [
        (RING, "adjlist", "0-1 0-3 1-2 2-3", "0-1 0-1 0-3 1-2"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "metis", "1-2 1-4 2-3 3-4", "1-3 1-3 2-4 2-4 4-4"),
        ("1 2\n2 3\n3 1\n#\n1 2\n", "tgf", "1 2-3", "1-2 1-2 1-3 2-3"),
    ],
)
def test_two_readings_are_settled_by_the_format(write, text, choice, graph, edges):
    path = write("g.txt", text)
    with pytest.raises(optbench.InputError, match=f"--format {choice}"):
        read(path)
    assert spelled(read(path, format=choice)) == graph
    assert spelled(read(path, format="edges")) == edges


COMPLEX = "%%MatrixMarket matrix coordinate complex symmetric\n2 2 1\n2 1 3 4\n"


@pytest.mark.parametrize(
    "text", [COMPLEX, "from,to,km,minutes\n2,1,3,4\n", "graph { 1 -- 2 [label=7] }"]
)
def test_a_doubtful_length_is_refused(write, text):
    path = write("g.txt", text)
    with pytest.raises(optbench.InputError, match="--unweighted"):
        read(path, "k-center", k=1, format="graph")
    assert spelled(read(path, "k-center", k=1, format="graph", unweighted=True)) == "1-2"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.g6", "Ch\nCh\n", "line 2: the file has 2 graphs"),
        ("g.g6", "A`\n", "line 1: the last character has bits set"),
        ("g.s6", ":~~~~~~~~\n", "over the limit"),
        ("g.dot", "graph {\n a -> b }", "line 2: not valid DOT: expected --"),
        ("g.dot", "graph { a -- b", "the end of the file"),
        ("g.dot", "graph " + "{" * 200, "nested"),
        ("g.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: vertex '3' is not in 1 to 2"),
        ("g.net", "*Vertices 9999999999\n", "over the limit"),
        ("g.graph", "3 2\n2\n1 3\n1\n", "line 3: 2 lists 3, but 3 does not list 2"),
        ("g.metis", "2 2\n2\n1\n", "line 1: 2 edges are declared"),
        ("g.tgf", "1 a\n#\n1 2\n", "line 3: an edge's ends must be ids"),
        ("g.gexf", "<gexf><graph><edges>\n<edge source='a'/>", "line 2: this edge has no target"),
        ("g.csv", "u,v,oneway\n1,2,maybe\n", "line 2: 'maybe' in column 'oneway'"),
        ("g.txt", "0 1 2\n1 2\n", "--format adjlist"),
        ("g.txt", "1 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 1\n", "adjacency matrix"),
        ("g.txt", "A grid\n(0, 0) (1, 0) 1\n(1, 0) (1, 1) 1\n", "line 1: this may be a title"),
        ("g.csv", "(0, 0) (1, 0),a\n(1, 0) (1, 1),b\n", "would be a label"),
        ("g.csv", "a,knows,b\nb,knows,c\n", "the third column holds vertices"),
        ("g.csv", 'node,neighbors\na,"b,c"\n', "line 2: 'b,c' is a list of neighbours"),
        ("g.gdf", "nodedef>name\na\n", "GDF is not supported"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_files_are_refused_with_the_cause(write, name, text, message):
    with pytest.raises(optbench.InputError) as error:
        read(write(name, text))
    assert message in str(error.value)


def test_everything_is_used_or_named(write):
    path = write("g.csv", "u,v,name,oneway,length,weight\n1,2,High St,yes,5,2\n")
    loaded = read(path)
    assert "ends from 'u' and 'v', length from 'length'" in loaded.description
    assert "directions from column 'oneway'" in loaded.description
    assert "ignored: column 'name'" in loaded.notes
    assert any("--length weight" in note for note in loaded.notes)
    assert any("overrides column 'oneway'" in note for note in read(path, directed=False).notes)
    graph = nx.Graph([(1, 2, {"colour": "red", "length": Fraction(1, 3)})])
    graph.nodes[1]["size"] = 3
    assert read(graph).instance.edges == ((1, 2, Fraction(1, 3)),)
    assert read(graph).notes == (
        "ignored: edge attribute 'colour'",
        "ignored: vertex attribute 'size'",
    )


def test_a_stored_zero_is_noted(write):
    text = "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 1 0\n2 1 5\n3 2 0.0\n"
    assert "a stored 0 is an edge (line 5)" in read(write("g.mtx", text), length="3").notes[0]


def test_the_first_example_has_no_notes():
    loaded = read(None, example="karate")
    assert (loaded.notes, "ignored" in loaded.description) == ((), False)
    assert len(read(None, example="karate", length="weight").instance.edges[0]) == 3
