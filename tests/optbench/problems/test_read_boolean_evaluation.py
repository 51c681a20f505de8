import pytest

import optbench
from optbench.validators.core.errors import InputError


def solved(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return optbench.solve("boolean-evaluation", tmp_path / name, **options).exact_value


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("f.dnf", "c two terms\np dnf 4 2\n1 2 0\n3 4 0\n", {}),
        ("f.cnf", "p cnf 4 2\n1 -2 0 3\n4 0\n%\n0\n", {}),
        ("f.txt", "# two terms\na & b |\nc & d\n", {}),
        ("f.csv", "name;cost;prob;term\na;1;0,5;s\nb;1;0,5;s\nc;1;0,5;t\nd;1;0,5;t\n", {}),
        ("f.csv", "name,cost\na a,1\nb,1\nc,1\nd,1\n", {"formula": '"a a" & b | c & d'}),
    ],
)
def test_each_format(tmp_path, name, text, options):
    assert solved(tmp_path, name, text, **options) == "21/8"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("f.dnf", "p dnf 2 1\n1 3 0\n", "line 2: '3' is not a literal"),
        ("f.dnf", "p dnf 2 2\n1 2 0\n", "line 1: 2 lists are announced"),
        ("f.dnf", "p dnf 2 1\n1 2\n", "line 2: .* does not end in 0"),
        ("f.csv", "name,prob,term\na,0.5,s\nb,1.5,s\n", "line 3: the probability 1.5"),
        ("f.csv", "name,prob,term\na,0.5,s\na,0.5,t\n", "line 3: .* twice"),
        ("f.csv", "name,prob\na,0.5\n", "--formula"),
    ],
)
def test_errors_name_the_line(tmp_path, name, text, cause):
    with pytest.raises(InputError, match=cause):
        solved(tmp_path, name, text)
