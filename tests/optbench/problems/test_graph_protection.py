"""Graph protection from a planner's files."""

from fractions import Fraction

import networkx as nx
import pulp
import pytest

import optbench

NAME = "graph-protection"
RIVER = (
    "reach,parent,km,area,risk\nmouth,,,1,1\nfork,mouth,3,2,\neast,fork,1,4,0\nwest,fork,2,8,0.5\n"
)
COLUMNS = ["--cost", "km", "--value", "area", "--probability", "risk"]
HEAD = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n"


def test_a_table_with_a_parent_column(cli, write):
    run = cli("solve", NAME, write("r.csv", RIVER), *COLUMNS, "--budget", 3, "--json")
    assert run.json["exact_value"] == "8"
    assert run.json["solution"]["cut"] == [["fork", "east"], ["fork", "west"]]
    assert "empty cells of column 'risk' count as 0 (1 in all)" in run.err


def test_an_edge_table_and_a_node_table(write):
    edges, nodes = (
        write("e.csv", "from,to,cost\na,b,2\nb,c,1\n"),
        "id,value,p\na,1,1\nb,2,0\nc,3,0\n",
    )
    assert optbench.solve(NAME, edges, nodes=write("n.csv", nodes), budget=1).value == 3


def test_a_landscape_with_layers_or_scenarios(write, tmp_path):
    land = write("fuel.asc", HEAD + "1 101 1\n1 1 1\n")
    layers = {"value_grid": write("v.asc", HEAD + "1 9 2\n3 4 5\n")}
    layers["probability_grid"] = write("p.asc", HEAD + "0.5 1 0\n0 0 -9999\n")
    assert optbench.solve(NAME, land, budget=1, **layers).exact_value == "29/2"
    result = optbench.solve(
        NAME, land, budget=1, ignitions=write("i.csv", "Year,Ncell\n1,1\n2,4\n")
    )
    assert (result.value, result.solution.cut) == (3, [[4, 5]])
    assert optbench.plot(result, tmp_path / "map.png").axes[0].images


def test_probability_left_over_is_said(cli):
    run = cli("solve", NAME, "--example", "scenarios")
    assert "no fire with probability 0.5" in run.out
    assert "0.5 over, which means no fire" in run.err


@pytest.mark.parametrize("option", ["ignition", "probability"])
def test_one_probability_for_all(write, option):
    instance = optbench.read(NAME, write("r.csv", RIVER), budget=0, **{option: "0.25"})
    assert set(instance.ignition.values()) == {Fraction(1, 4)}


def test_networkx_attributes_and_labels():
    graph = nx.grid_2d_graph(1, 3)
    nx.set_node_attributes(graph, {(0, 0): 1, (0, 1): 2, (0, 2): 4}, "value")
    graph.nodes[0, 0]["ignition"] = 0.5
    result = optbench.solve(NAME, graph, budget=1)
    assert (result.value, result.solution.cut) == (6.5, [[(0, 0), (0, 1)]])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (RIVER.replace("0.5", "50"), COLUMNS, "r.csv, line 5: probability 50 is above 1"),
        (RIVER.replace("3,2", "-3,2"), COLUMNS, "r.csv, line 3: cost -3 is negative"),
        (RIVER.replace("mouth,,", "mouth,east,"), COLUMNS, "cycle: mouth -> east -> fork -> mouth"),
        (RIVER, ["--value", "size"], "there is no column 'size'"),
        (RIVER, ["--ignition", "risk"], "--probability names a column"),
        (RIVER, [], "give --ignition P"),
        ("u,v\n1,2\n", ["--value", "area"], "give one with --nodes"),
    ],
)
def test_bad_input(cli, write, text, options, message):
    run = cli("solve", NAME, write("r.csv", text), "--budget", 1, *options)
    assert run.code == 2
    assert message in run.err


@pytest.mark.parametrize(
    "fields", [{"example": "scenarios"}, {"example": "tree", "ignition": 0.25}]
)
def test_the_exported_model_has_the_optimum(fields):
    model = optbench.model(NAME, **fields)
    model.solve(pulp.HiGHS(msg=False))
    assert model.objective.value() == pytest.approx(optbench.solve(NAME, **fields).value)


def test_a_planted_clique_is_found():
    star = optbench.generate(NAME, "densest-subgraph", size=9, k=4)
    assert Fraction(optbench.solve(NAME, star).exact_value) == Fraction(6, len(star.scenarios))
