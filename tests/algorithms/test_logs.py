import numpy as np
import pytest

from algorithms import Run, load_problem
from algorithms.runs.csv_export import write_curves, write_populations
from algorithms.runs.csv_log import Reading, log_run
from algorithms.runs.csv_table import read_table
from algorithms.runs.log_feed import followed
from tests.support import DATA, problem, small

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


LOGS = DATA / "cases" / "logs"


@pytest.mark.parametrize(
    ("name", "generations", "size", "constraints"),
    [
        ("feasible-flag.csv", 6, 10, 1),
        ("jde-y-F-CR.csv", 6, 10, 1),
        ("no-generation.csv", 6, 10, 2),
        ("optuna-nsga.csv", 3, 20, 2),
        ("optuna-tpe.csv", 4, 10, 2),
        ("savetxt-comma-header-space-data.txt", 6, 10, 2),
        ("scipy-callback.csv", 3, 20, 2),
        ("with-i.csv", 6, 10, 1),
        ("x-cell-list.csv", 6, 10, 2),
        ("x-cell-numpy.csv", 6, 10, 1),
    ],
)
def test_real_tools_logs_of_g06_open_with_the_right_columns(name, generations, size, constraints):
    run = log_run(read_table(LOGS / name))
    assert (run.source.can.length, run.problem.m) == (generations, constraints)
    for generation in range(generations):
        run.seek(generation)
        members = run.population
        true, known = load_problem("g06").evaluate(members.x), ~np.isnan(members.f)
        assert len(members) == size and not members.undefined.any()
        assert members.f[known] == pytest.approx(true.f[known], rel=1e-6)
        assert known.any() or "scipy" in name
        assert members.feasible.tolist() == true.feasible.tolist()


def test_pycmas_header_names_its_columns():
    run = log_run(read_table(LOGS / "pycma-xrecentbest.dat"))
    assert run.population.x.tolist() == [[45.93656495473088, 28.5400910658594]]
    assert (run.best.f, run.evaluations, run.source.can.length) == (47032.654670216274, 6, 29)


@pytest.mark.parametrize(("name", "rows"), [("two-runs.csv", 2), ("iohprofiler.dat", 60)])
def test_several_runs_are_offered_and_never_merged(name, rows):
    table = read_table(LOGS / name)
    assert "holds 2 runs" in log_run(table).problem.notice
    assert [len(contents(log_run(table, run=number))) for number in (1, 2)] == [rows, rows]
    with pytest.raises(ValueError, match="holds 2 runs"):
        log_run(table, run=3)


def test_a_log_that_is_sorted_by_individual_is_one_run(write):
    rows = "".join(f"{g},{who},0.{who}{g},1.5\n" for who in range(3) for g in range(4))
    run = log_run(read_table(write("log.csv", "gen,individual,x,f\n" + rows)))
    assert (run.source.can.length, len(run.population)) == (4, 3)


@pytest.mark.parametrize("last", ["6,1,2", "6,1,2,3,1e-", "6,nan,1,1,1"])
def test_a_cut_line_or_a_diverged_point_loses_only_its_row(write, last):
    run = log_run(read_table(write("log.csv", LOG + last)))
    assert len(contents(run)) == 3 and "5" in run.problem.notice


@pytest.mark.parametrize(
    "text",
    [
        "gen,x,f,constraint\n0,[1.5 2.5],3,-1\n",
        "gen,x,f,g(x)\n0,[1.5, 2.5],3,(-1,)\n",
        'gen,x,fitness,g[0]\n0,"[np.float64(1.5), np.float64(2.5)]",3,-1\n',
        'gen;x;f;g\n0;"array([1.5,\n  2.5])";3;[-1]\n',
        "gen x y F g1\n0 1.5 2.5 3 -1\n",
    ],
)
def test_lists_and_names_as_scripts_write_them(write, text):
    members = log_run(read_table(write("log.csv", text))).population
    assert np.c_[members.x, members.f, members.constraints].tolist() == [[1.5, 2.5, 3, -1]]


def test_a_growing_log_gives_whole_generations_until_it_is_written_anew(write, monkeypatch):
    monkeypatch.setattr("algorithms.runs.log_feed._REST", 0)
    path = write("log.csv", "gen,x,f\n0,1,1.5\n0,2,2.5\n1,3,3.5\n1,4,4")
    run = Run.along(followed(path, Reading()), "paper")

    def after(text, mode="a"):
        with path.open(mode) as file:
            file.write(text)
        run.source.feed._due = 0
        run.finish()
        return run.population.f.tolist(), run.finished

    assert after("") == ([1.5, 2.5], False)
    assert after(".5\n2,5,5.5\n") == ([3.5, 4.5], False)
    assert after("gen,x,f\n0,9,9.5\n", "w") == ([3.5, 4.5], True)
    assert "written anew" in run.source.reports[0].text
