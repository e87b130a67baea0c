"""install, uninstall and doctor, in a home folder of their own."""

import sys
from pathlib import Path

import pytest

from addin.excel import doctor, server
from tests.support.workbooks import riada


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    return tmp_path


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def faults():
    return [str(check.subject) for check in doctor._excel() if check.remedy]


@pytest.mark.skipif(sys.platform != "win32", reason="It needs Windows, or the Wine of .ci/windows.")
def test_on_windows_it_is_installed_checked_and_removed(home, monkeypatch):
    assert any("add-in is missing" in fault for fault in faults())
    assert riada("install", "--language", "es").exit_code == 0
    assert files_in(home) == [".riada/for-it.html", "Roaming/Microsoft/Excel/XLSTART/riada.xlam"]
    assert "departamento" in (home / ".riada/for-it.html").read_text(encoding="utf-8")
    assert faults() == []
    monkeypatch.setattr(sys, "executable", str(Path(sys.executable).with_name("pythonw.exe")))
    assert [fault.partition(":")[0] for fault in faults()] == ["The add-in is from another version or Python"]
    assert riada("uninstall").exit_code == 0
    assert files_in(home) == []
    assert "was not installed" in riada("uninstall").stdout


@pytest.mark.skipif(sys.platform != "win32", reason="It needs Windows, or the Wine of .ci/windows.")
def test_the_doctor_gives_the_cause_when_python_ends(home, monkeypatch):
    monkeypatch.setattr(server, "command", lambda *parts, real=server.command: real(*parts).replace(server.CLSID, "?"))
    assert any("com_error" in fault for fault in faults())


def test_what_version_1_put_on_a_mac_is_removed(home):
    startup = home / "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
    startup.mkdir(parents=True)
    (startup / "riada.xlam").touch()
    assert (riada("uninstall").exit_code, files_in(home)) == (0, [])


STORE = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.11_3.11.2544.0_x64__qbz5n2kfra8p0"


@pytest.mark.parametrize(
    ("system", "setting", "value", "reason"),
    [
        ("Linux", "executable", "python", "needs Excel for Windows"),
        ("Darwin", "executable", "python", "needs Excel for Windows"),
        ("Windows", "executable", "C:/$(a)/python", "unaccented letters"),
        ("Windows", "executable", "C:/Users/Łukasz/python", "unaccented letters"),
        ("Windows", "base_prefix", STORE, "Microsoft Store"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(home, monkeypatch, system, setting, value, reason):
    monkeypatch.setattr("platform.system", lambda: system)
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    monkeypatch.setattr(sys, setting, value)
    run = riada("install")
    assert (run.exit_code, files_in(home)) == (2, [])
    assert reason in run.stderr


def test_to_only_builds(home):
    assert riada("install", "--to", home / "new").exit_code == 0
    assert files_in(home) == ["new/riada.xlam"]


def test_the_doctor_runs_the_kernel_names_a_remedy_and_replaces_no_file(home, monkeypatch):
    monkeypatch.setitem(doctor.PINNED, "xlwings", "0.1")
    run = riada("doctor", "--self-test", home / "test.xlsx")
    assert run.exit_code == 1
    assert "OK     Routing kernel: 63.21" in run.stdout
    assert "-m pip install xlwings==0.1" in run.stdout
    written = (home / "test.xlsx").read_bytes()
    assert riada("doctor", "--self-test", home / "test.xlsx").exit_code == 2
    assert (home / "test.xlsx").read_bytes() == written
