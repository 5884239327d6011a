import numpy as np
import pytest

from algorithms import load_problem
from algorithms.runs.csv_export import write_curves, write_populations
from algorithms.runs.csv_log import log_run
from algorithms.runs.csv_table import read_table
from tests.support import problem, small

LOG = "generation,x1,höhe,f,g1\n0,0.5,1.25,3.5,0.25\n0,1.5,2,1200.5,-1\n5,0.25,1,2.5,-0.5\n"


def contents(run):
    seen = []
    while True:
        seen += np.c_[run.population.x, run.population.f, run.population.violation].tolist()
        if run.finished:
            return seen
        run.step()


@pytest.mark.parametrize(
    "data",
    [
        LOG,
        LOG.replace(",", ";").replace(".", ","),
        LOG.replace(",", ";").replace(".", ",").replace("1200,5", "1.200,5").encode("cp1252"),
        LOG.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        LOG.replace(",", "   "),
        LOG.replace(",", ", ").encode("utf-8-sig"),
        LOG.replace("1200.5", '"1,200.5"').replace("-", "−"),
        "My run, 3 May 2024\n\nSeed,42\n" + LOG + "\n,,,,\n",
        "sep=;\n" + LOG.replace(",", ";").replace("\n", ";\n"),
        "# " + LOG,
        LOG.replace("\n5", "\ngeneration,x1,höhe,f,g1\n5"),
        "\n".join(
            ",".join(f'"{cell.replace(".", ",")}"' for cell in line.split(","))
            for line in LOG.split()
        ),
    ],
    ids=range(12),
)
def test_a_log_reads_the_same_however_it_was_saved(write, data):
    run = log_run(read_table(write("log.csv", data)))
    assert [variable.name for variable in run.problem.variables] == ["x1", "höhe"]
    assert contents(run) == [[0.5, 1.25, 3.5, 0.25], [1.5, 2, 1200.5, 0], [0.25, 1, 2.5, 0]]
    assert "Generation 5" in run.phase.text and run.best.f == 2.5


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("gen;x;f\n0;1,250;3\n1;2,500;4\n", "could be a decimal"),
        ("gen;x;f\n0;1,25;3.5\n", "mixes decimal signs"),
        (LOG.replace("1.25", "oops"), "line 2: 'oops' in column höhe"),
        (LOG + "6,1,2\n7,1,1,1,1", "line 5: 3 values"),
        (LOG + "6,0,5,1,25,3,5,0", "line 5: 8 values"),
        (LOG.replace(",f,", ",when,"), "marked as objective f"),
        (LOG.replace("g1", "G"), "line 3: a total violation cannot be negative"),
        (LOG.replace("x1", "äöü").encode().replace(b"3.5", b"3\xff"), "line 2 has a damaged"),
        ("just words\n", "no table of numbers"),
        (b"PK\x03\x04\x00\x00\x08\x00 a workbook", "not a text file"),
    ],
)
def test_a_doubtful_log_names_the_cause(write, data, message):
    with pytest.raises(ValueError, match=message):
        log_run(read_table(write("log.csv", data)))


def test_columns_can_be_mapped_by_hand(write):
    table = read_table(write("log.csv", "0;1,250;3;7\n1;2,500;4;0\n"))
    run = log_run(table, ["generation", "variable", "f", "G"], ",")
    assert contents(run) == [[1.25, 3, 7], [2.5, 4, 0]]


MAXIMISED = problem("f1*id", ["f1 + id <= 1"], "maximize", f1=[0, 1], id=[0, 1])


@pytest.mark.parametrize(
    ("task", "algorithm"),
    [("sphere", "isres"), ("g11", "hea-act"), ("g14", "odcoea"), (MAXIMISED, "cmode")],
)
def test_our_own_export_opens_as_a_log(task, algorithm, tmp_path):
    run = small(task, algorithm)
    run.seek(12)
    write_populations(run, tmp_path / "own.csv")
    log = log_run(read_table(tmp_path / "own.csv"))
    assert not log.problem.notice and log.problem.maximise == run.problem.maximise
    for generation in (0, 12):
        run.seek(generation)
        log.seek(generation)
        assert log.evaluations == run.evaluations
        for name in ("x", "f", "violation", "ids"):
            assert np.array_equal(
                getattr(log.population, name), getattr(run.population, name), equal_nan=True
            )


def test_attaching_the_wrong_problem_is_noticed(write):
    table = read_table(write("log.csv", LOG))
    assert "Is it the right problem?" in log_run(table, attached=load_problem("g24")).problem.notice
    with pytest.raises(ValueError, match="g07 has 10 variables"):
        log_run(table, attached=load_problem("g07"))


def test_an_attached_problems_variables_are_matched_by_name(write):
    table = read_table(write("log.csv", "gen,x2,x1,f\n0,3,1,-4\n"))
    assert log_run(table, attached=load_problem("g24")).population.x.tolist() == [[1, 3]]


def test_curves_as_csv(tmp_path):
    run = small("g06", "isres")
    run.seek(60)
    write_curves(run, tmp_path / "curves.csv")
    table = np.genfromtxt(tmp_path / "curves.csv", delimiter=",", names=True)
    assert len(table) == 61 and np.isnan(table["error"][0]) and table["error"][-1] == run.error


@pytest.mark.parametrize(
    ("columns", "notice"),
    [
        (lambda g: g, ""),
        (lambda g: g * [10, 0.1], ""),
        (lambda g: g[:, :1], "is feasible in the log, but infeasible in g24"),
        (lambda g: -g, "g1 has the opposite sign to g24's"),
        (lambda g: g + 1, "is infeasible in the log, but feasible in g24"),
    ],
    ids=["same", "scaled", "one missing", "other sign", "stricter"],
)
def test_constraints_that_disagree_with_the_attached_problem_are_noticed(write, columns, notice):
    task = load_problem("g24")
    x = np.vstack([np.random.default_rng(1).uniform(0, [3, 4], (60, 2)), [2.329520197, 3.178493]])
    values = task.evaluate(x)
    g = columns(values.g)
    lines = ["generation,x1,x2,f," + ",".join(f"g{j + 1}" for j in range(g.shape[1]))]
    lines += ["0," + ",".join(f"{v:.4f}" for v in row) for row in np.column_stack([x, values.f, g])]
    found = log_run(read_table(write("log.csv", "\n".join(lines))), attached=task).problem.notice
    assert notice in found if notice else not found


def test_a_log_that_beats_a_python_problem_is_noticed(write):
    task = load_problem(write("p.py", "bounds = [(1, 2)]\nfun = sum\nbest_known = 1"))
    table = read_table(write("log.csv", "generation,x,f\n0,1.5,1.5\n1,0.5,0.5"))
    assert "beats f* = 1" in log_run(table, attached=task).problem.notice
