import gzip
import json

import networkx as nx
import openpyxl
import pytest

import optbench
from optbench.problems import problem_named
from optbench.problems.loading import load

PATH = {(1, 2), (2, 3), (3, 4)}
CSV = "source,target\n1,2\n2,3\n3,4\n"
# Parameters become test ids, on which parallel workers must agree, so no clock may go in.
GZIPPED = gzip.compress(CSV.encode(), mtime=0)


def read(path, **options):
    return load(problem_named("burning"), path, options)


def edges(loaded):
    return {(*sorted(edge[:2]), *edge[2:]) for edge in loaded.instance.edges}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.txt", "# Nodes: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t4\n"),
        ("g.txt", "% comment\n 1  2 \n\n2 3\n#9 9\n3 4"),
        ("g.csv", CSV),
        ("g.csv", CSV.replace("\n", "\r\n").encode("utf-8-sig")),
        ("g.csv", CSV.encode("utf-16")),
        ("g.csv", CSV.encode("utf-16-le")),
        ("g.csv", "sep=;\nFrom;To;\n1;2;\n;;\n2;3;\n3;4;\n"),
        ("g.csv", 'Our network\n\n"Node 1","Node 2"\n"1","2"\n"2","3"\n"3","4"\n'),
        ("g.csv", "person,friend\n1,2\n2,3\n3,4\n"),
        ("g.csv", ",a,b\n0,1,2\n1,2,3\n2,3,4\n"),
        ("g.csv", "id,target,source\n7,2,1\n8,3,2\n9,4,3\n"),
        ("g.csv", "Edge ID,Start Node,End Node\n7,1,2\n8,2,3\n9,3,4\n"),
        ("g.csv", "id,left,right\n7,1,2\n8,2,3\n9,3,4\n"),
        ("g.csv", "source,target\n1,2.0\n2,3.0\n3,4.0\n"),
        ("g.txt", '"from" "to"\n"7" 1 2\n"8" 2 3\n"9" 3 4\n'),
        ("g.csv.gz", GZIPPED),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n%\n4 4 3\n2 1\n3 2\n4 3\n"),
        ("g.mtx", "%MatrixMarket matrix coordinate real symmetric\n4 4 3\n2 1 9\n3 2 9\n4 3 -9\n"),
        ("g.mtx", "4 4 3\n2 1\n3 2\n4 3\n"),
        ("g.mtx", "4\n3\n2,4\n2 1\n3 2\n4 3\n"),
        ("g.mtx", "4\r\n2\r\n?\r\n2 1\r\n3 2\r\n4 3\r\n"),
        ("g.col", "c a path\np edge 4 3\ne 1 2\ne 2 3\ne 3 4\n"),
        ("g.txt", "1 2 {}\n2 3 {'weight': 4}\n3 4 {}\n"),
        ("g.graphml", "\n".join(nx.generate_graphml(nx.Graph(PATH)))),
        ("g.gml", "\n".join(nx.generate_gml(nx.Graph(PATH)))),
        ("g.json", json.dumps({"edges": sorted(PATH)})),
        ("g.json", json.dumps(nx.node_link_data(nx.Graph(PATH), edges="links"))),
    ],
)
def test_every_form_of_one_path(write, name, content):
    loaded = read(write(name, content))
    assert edges(loaded) == PATH
    assert (len(loaded.instance.labels), loaded.instance.directed) == (4, False)


@pytest.mark.parametrize(
    ("content", "vertices"),
    [
        ("s a\ns b\na u\nb t\n", "s a b u t"),
        ("#my graph\na b\nb c\n", "a b c"),
        ("#x a\na #y\n", "#x a #y"),
        ("(0, 0) (0, 1) {}\n", "(0, 0) (0, 1)"),
    ],
)
def test_words_that_could_pass_for_headers_and_comments(write, content, vertices):
    assert " ".join(read(write("g.txt", content)).instance.labels.names) == vertices


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Roads"], ["From", "To", "Length (km)"], [1, 2, 0.1 + 0.2], [2, 3, 4]]:
        book.active.append(row)
    book.save(tmp_path / "g.xlsx")
    assert read(tmp_path / "g.xlsx").instance.dump() == {"edges": [[1, 2, 0.3], [2, 3, 4]]}


def test_labels_stay_as_typed(write):
    text = 'from,to\n007,7\n#tag,Zoë\n"Smith, J.",New York\n'
    loaded = read(write("g.csv", text.encode("cp1252")))
    assert loaded.instance.labels.names == ("007", "7", "#tag", "Zoë", "Smith, J.", "New York")
    assert "Windows-1252" in loaded.notes[0]


@pytest.mark.parametrize(
    ("content", "choice"),
    [
        ("u,v,weight\na,b,2.5\n", "weight"),
        ("u;v;weight\na;b;2,5\n", "weight"),
        ("a b 2.5\n", "3"),
        ("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 value 2.5 ] ]", "value"),
    ],
)
def test_a_weight_is_a_length_only_when_chosen(write, content, choice):
    path = write("g.txt", content)
    assert len(read(path).instance.edges[0]) == 2
    assert any(f"--length {choice}" in note for note in read(path).notes)
    assert read(path, length=choice).instance.edges[0][2] == 2.5


def test_a_column_named_length_counts(write):
    assert edges(read(write("g.csv", "u,v,weight,Length\n1,2,9,4\n"))) == {(1, 2, 4)}


def test_declared_vertices_loops_repeats_and_direction(write):
    text = "%%MatrixMarket matrix coordinate pattern general\n5 5 3\n1 2\n1 2\n3 3\n"
    loaded = read(write("g.mtx", text))
    assert (len(loaded.instance.labels), loaded.instance.directed) == (5, True)
    assert {"the graph has 1 self-loop", "the graph has 1 repeated edge"} <= set(loaded.notes)
    assert not read(write("g.mtx", text), directed=False).instance.directed
    assert edges(read(write("g.gr", "p sp 2 1\na 1 2 7\n"))) == {(1, 2, 7)}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.txt", "", "g.txt: the file is empty"),
        ("g.txt", "# nothing\n", "no data"),
        ("g.csv", "source,target\n", "no edge"),
        ("g.txt", "1 2\n2 3\n4\n", "line 3: an edge needs two ends"),
        ("g.txt", "a\nb c\nc d e\nd e\n", "line 3: 3 fields"),
        ("g.txt", "this is not a graph\n", "line 1: expected two ends"),
        ("g.csv", "u,v\n1,2\n3,\n", "line 3: the edge's second end is missing"),
        ("g.csv", "u,v,length\n1,2,1\n2,3,-4\n", "line 3: length -4 is negative"),
        ("g.csv", "u,v,length\n1,2,far\n", "line 2: length: 'far' is not a number"),
        ("g.csv", "u;v;length\n1;2;1.234\n", "--decimal"),
        ("g.csv", 'u,v\n"a,b\nc,d\ne,f\n', "line 2: a quote is never closed"),
        ("g.csv", "0,1,0\n1,0,1\n0,1,0\n", "adjacency matrix"),
        ("g.csv", ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "adjacency matrix"),
        ("g.csv", "target,length\n1,2\n", "an end of the edges is missing"),
        ("g.csv", "é,b\n".encode() + b"\xff,b\n", "line 2: this is not UTF-8"),
        ("g.mtx", "4 4 3\n1 2\n", "line 1: 3 edges are declared"),
        ("g.mtx", "2 2 1\n1 3\n", "line 2: vertex 3 is not in 1 to 2"),
        ("g.mtx", "1000000000000 1000000000000 0\n", "over the limit"),
        ("g.graphml", "<graphml>\n<graph>\n</graphml>", "line 3: not valid GraphML"),
        ("g.gml", "graph [\nnode [ id ]\n]", "not valid GML"),
        ("g.json", '{"edges":\n[[1, 2]\n', "line 3: not valid JSON"),
        ("g.json", '{"edges": [[1, 2, NaN]]}', "NaN is not a number"),
        ("g.json", '{"edges": [[1, 2, -1]]}', "-1 is negative"),
        ("g.json", '{"edges": [[1, "1"]]}', "spell it one way"),
        ("g.json", '{"edges": [], "edges": []}', "appears twice"),
        ("g.json", '{"edges": [[1, 2]], "direct": true}', "direct is not a known field"),
        ("g.json", "[" * 100_000, "nested too deeply"),
        ("g.gz", GZIPPED[:-9], "damaged"),
        ("g.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_are_refused_with_the_cause(write, name, content, message):
    with pytest.raises(optbench.InputError, match=name) as error:
        read(write(name, content))
    assert message in str(error.value)


def test_coordinates_as_vertices_are_spelled_as_networkx_has_them(write):
    graph = nx.Graph([((0.5, 1.0), (2.25, 3.0))])
    saved = write("g.json", json.dumps(nx.node_link_data(graph, edges="edges")))
    assert edges(read(saved)) == edges(read(graph)) == {("(0.5, 1.0)", "(2.25, 3.0)")}


def test_a_column_of_weights_is_not_taken_for_an_end(write):
    with pytest.raises(optbench.InputError, match="an end of the edges is missing"):
        read(write("g.csv", "from,weight\nAsh,3.5\nElm,1\n"))
