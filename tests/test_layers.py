"""Imports run one way, and a cell does not wait for heavy libraries."""

import ast
import subprocess
import sys

import pytest

from tests.reference import ROOT

OUTER_LIBRARIES = {"xlwings", "openpyxl", "xlsxwriter", "lxml", "docx", "matplotlib", "typer", "rich"}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [("calc", {"udfs", "addin", "templates", *OUTER_LIBRARIES}), ("addin", {"udfs"}), ("templates", {"udfs", "addin"})],
)
def test_imports_run_one_way(package, forbidden):
    found = [(path.name, name) for path in (ROOT / package).rglob("*.py") for name in imported_by(path)]
    assert found
    assert [(file, name) for file, name in found if name.split(".")[0] in forbidden] == []
    assert [file for file, name in found if name.startswith("xlwings.pro")] == []
    assert [file for file, name in found if name.startswith("numba") and "kernel" not in file] == []


def test_declarations_load_no_heavy_library():
    script = (
        "import sys; from addin.functions import all_functions; from addin.studies import all_studies;"
        "from addin.cli import application; all_functions(); all_studies(); application(); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    heavy = {"numba", "matplotlib", "pandas", "docx", "dask", "scipy.stats", "scipy.optimize", "scipy.special"}
    assert heavy & set(loaded.stdout.split()) == set()
