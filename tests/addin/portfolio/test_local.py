import json
import multiprocessing
import shutil
from contextlib import closing

import openpyxl
import pytest

from addin.portfolio.job import Job, Options, run_job
from addin.portfolio.local import on_local_cores
from tests.support.portfolios import dam
from tests.support.reference import published
from tests.support.workbooks import own_workbook, parts_of, riada


def quick(path, flood=3000):
    path.parent.mkdir(exist_ok=True)
    return own_workbook(path, {"known_flood": flood, "area": 1000}, target_sites=[400])


def states(run):
    return dict(line.split("] ")[1].split(": ", 1) for line in run.stderr.splitlines() if line.startswith("["))


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dams")
    dam(folder / "a.xlsx", 55, dam="Wide", language="es")
    dam(folder / "b.xlsx", 35)
    dam(folder / "c.xlsx", admissible_level=19.9)
    dam(folder / "bad.xlsx", "long")
    quick(folder / "river.xlsx")
    (folder / "broken.xlsx").write_bytes(b"not a workbook")
    (folder / "~$other.xlsx").write_bytes(b"lock")
    shutil.copy(folder / "b.xlsx", folder / "old.backup.xlsx")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    return folder, before, riada("run", folder, "--json")


def test_dams_are_ranked_from_the_most_exposed(reviewed):
    ranking = json.loads(reviewed[2].stdout)["ranking"]
    assert [row["dam"] for row in ranking] == ["b", "Wide", "c"]
    assert ranking[2]["return_period"] is None
    expected = published("jimenez_dam_b_spillways.csv").set_index("length_m")["reference_return_period_years"]
    assert [row["return_period"] for row in ranking[:2]] == pytest.approx([expected[35], expected[55]], rel=0.02)


def test_bad_workbooks_are_named_and_left_as_they_were(reviewed):
    folder, before, run = reviewed
    assert run.exit_code == 2
    assert states(run).keys() == {"a.xlsx", "b.xlsx", "c.xlsx", "bad.xlsx", "broken.xlsx", "river.xlsx"}
    assert "weirs!C4" in states(run)["bad.xlsx"]
    assert "bad.xlsx, broken.xlsx" in run.stderr.splitlines()[-1]
    for name in ("bad.xlsx", "broken.xlsx", "old.backup.xlsx"):
        assert (folder / name).read_bytes() == before[name]


def test_the_summary_accounts_for_every_workbook(reviewed):
    sheet = openpyxl.load_workbook(reviewed[0] / "riada-summary.xlsx").active
    rows = [[cell for cell in row[:8] if cell is not None] for row in sheet.values]
    assert [row[:2] + row[3:5] for row in rows if row and row[0] in (1, 2)][:2] == [
        [1, "b", 1000, "no"],
        [2, "Wide", 1000, "yes"],
    ]
    for expected in ("not reached", "bad.xlsx: weirs!C4", "broken.xlsx: ", "river.xlsx: The known flood"):
        assert expected in str(rows)


def test_a_workbook_is_saved_as_if_run_alone_in_its_own_language(reviewed, tmp_path):
    folder, before, _ = reviewed
    assert (folder / "a.backup.xlsx").read_bytes() == before["a.xlsx"]
    assert riada("run", folder / "a.backup.xlsx", "-o", tmp_path / "alone.xlsx").exit_code == 0
    assert parts_of(folder / "a.xlsx") == parts_of(tmp_path / "alone.xlsx")


@pytest.mark.parametrize("in_place", [True, False])
def test_resuming_runs_only_what_changed_failed_or_was_cut_short(tmp_path, in_place, monkeypatch):
    monkeypatch.setenv("RIADA_THREADS", "1")
    folder = tmp_path / "dams"
    results, output = (folder, []) if in_place else (tmp_path / "out", ["-o", tmp_path / "out"])
    for name, flood in (("a", 3000), ("b", 3000), ("c", -1), ("d", 3000)):
        quick(folder / f"{name}.xlsx", flood)
    assert riada("run", folder, *output).exit_code == 2
    quick(folder / "b.xlsx", 2000)
    quick(folder / "c.xlsx")
    journal = results / "riada-summary.progress.jsonl"
    journal.write_bytes(journal.read_bytes()[:-20])
    run = riada("run", folder, *output, "--resume", "--json")
    assert run.exit_code == 0
    assert states(run) == {"a.xlsx": "already done", "b.xlsx": "done", "c.xlsx": "done", "d.xlsx": "done"}
    recalled = json.loads(run.stdout)["books"][0]["studies"][0]["tables"]["transposed_floods"][0]
    assert recalled["flood"] == pytest.approx(1839, abs=0.5)


def test_a_process_that_dies_costs_only_its_own_workbook(tmp_path, monkeypatch):
    monkeypatch.setenv("RIADA_THREADS", "2")
    content, others = quick(tmp_path / "a.xlsx").read_bytes(), set(multiprocessing.active_children())

    def jobs():
        yield Job("doomed", content, Options())
        (worker,) = set(multiprocessing.active_children()) - others
        worker.kill()
        yield from (Job(name, content, Options()) for name in "abc")

    with closing(on_local_cores(jobs(), 4)) as finished:
        errors = {job.name: outcome.error for job, outcome in finished}
    assert "stopped unexpectedly" in errors.pop("doomed")
    assert errors == dict.fromkeys("abc")


def test_a_worker_with_another_version_refuses(tmp_path):
    job = Job("a", quick(tmp_path / "a.xlsx").read_bytes(), Options(version="0.0.0"))
    assert "Install the same version" in run_job(job).error


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["one", "--summary", "two/a.xlsx"], "not a summary"),
        (["one", "--summary", "summary.csv"], "must end in .xlsx"),
        (["one", "two", "-o", "out"], "would both be saved as"),
        (["one", "--study", "nothing"], "not known here"),
        (["."], "There is no workbook here"),
    ],
)
def test_what_cannot_end_well_is_refused_before_any_work(tmp_path, monkeypatch, arguments, reason):
    monkeypatch.chdir(tmp_path)
    books = [quick(tmp_path / folder / "a.xlsx") for folder in ("one", "two")]
    run = riada("run", *arguments)
    assert run.exit_code == 2
    assert reason in run.stderr
    assert sorted(path for path in tmp_path.rglob("*") if path.is_file()) == books
