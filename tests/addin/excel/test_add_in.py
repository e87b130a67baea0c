"""The built riada.xlam, read back by other programs."""

import configparser
import re
import zipfile

import pytest
import pyvbaanalysis
from lxml import etree
from oletools.olevba import VBA_Parser

from addin.excel.build import MAIN_MODULE, add_in
from addin.excel.code import literal, parameter
from addin.excel.doctor import PINNED
from addin.excel.macros import BUTTONS
from addin.excel.why import all_help
from addin.model.wording import LANGUAGES, Locale
from addin.running.links import key_of
from addin.studies import all_studies
from tests.support.excel import Excel
from tests.support.excel.recorded import extras
from tests.support.reference import ROOT
from tests.support.schemas import schema_faults
from tests.support.workbooks import parts_of


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "riada.xlam"
    path.write_bytes(add_in(Locale("es")))
    return path


@pytest.fixture(scope="module")
def source(built):
    return {name.partition(".")[0]: code for _, _, name, code in VBA_Parser(str(built)).extract_macros()}


@pytest.fixture(scope="module")
def ribbon(built):
    return etree.fromstring(zipfile.ZipFile(built).read("customUI/customUI.xml"))


def test_a_vba_analyser_finds_nothing(built):
    findings = pyvbaanalysis.analyze_workbook(built)
    assert MAIN_MODULE in findings
    assert [finding.message for found in findings.values() for finding in found] == []


def test_each_function_has_a_wrapper_within_vbas_limits(source):
    code = source[MAIN_MODULE]
    assert re.findall(r"(?m)^Function (FLOOD_\w+)\(", code).count("FLOOD_WHY") == 1
    assert set(re.findall(r"(?m)^Function (FLOOD_\w+)\(", code)) == set(all_help())
    assert code.isascii()
    assert "Volatile" not in code
    assert max(map(len, code.splitlines())) <= 1023
    assert not re.search(r"(.* _\r\n){25}", code)


@pytest.mark.parametrize("name", all_help())
def test_names_and_help_suit_excel(name):
    summary, helps = all_help()[name]
    assert re.fullmatch(r"FLOOD_[A-Z][A-Z0-9_]*", name)
    assert all(re.fullmatch(r"[a-z][a-z0-9_]*", key) and key not in ("caller", name.lower()) for key in helps)
    assert sum(len(parameter(key)) + 1 for key in helps) <= 254  # More breaks the function wizard.
    said = [Locale(language).say(text) for language in LANGUAGES for text in (summary, *helps.values())]
    assert [text for text in said if not 0 < len(text) <= 255] == []


def test_the_wizard_gets_the_help_of_every_argument_in_its_language(tmp_path):
    excel, locale = Excel("es"), Locale("es")
    excel.model.add_workbook()
    excel.run("RiadaDescribe")
    assert extras(excel.model.application)["help"] == {
        name: (locale.say(summary), "Riada", list(map(locale.say, helps.values())))
        for name, (summary, helps) in all_help().items()
    }


def test_any_text_survives_as_a_vba_literal():
    text = 'σ “a” "b"\n' + "x" * 900
    excel = Excel()
    excel.model.add_module(f"Function Said()\nSaid = {literal(text)}\nEnd Function", name="Trial")
    assert excel.run("Said") == text


def test_the_add_in_and_its_ribbon_meet_the_office_schemas(built):
    assert schema_faults(built) == []


def test_the_schemas_refuse_the_ribbon_of_version_1_which_had_an_empty_tag(built, tmp_path):
    parts = parts_of(built)
    parts["customUI/customUI.xml"] = parts["customUI/customUI.xml"].replace(b'tag="peaks"', b'tag=""', 1)
    with zipfile.ZipFile(tmp_path / "old.xlam", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    [fault] = schema_faults(tmp_path / "old.xlam")
    assert "'tag': String length 0" in fault


def test_each_button_has_its_sub(ribbon, source):
    assert f"Sub {ribbon.get('onLoad')}(ribbon As IRibbonUI)" in source[MAIN_MODULE]
    identifiers = ribbon.xpath("//@id")
    assert len(identifiers) == len(set(identifiers))
    subs = re.findall(r"(?m)^Sub (\w+)\(control As IRibbonControl\)", source[MAIN_MODULE])
    assert set(ribbon.xpath("//@onAction")) == set(subs) == {button.callback for button in BUTTONS.values()}
    assert ribbon.xpath("//*[@id='riada_run']/@label") == ["Ejecutar"]


def test_the_ribbon_offers_every_study_input_and_output(ribbon):
    assert ribbon.xpath("//*[@id='riada_new']//@tag") == list(all_studies())
    linkable = {key_of(tag) for tag in ribbon.xpath("//*[@id='riada_link']//@tag")}
    assert linkable >= {
        key for s in all_studies().values() for key in (*s.outputs, *(declared.name for declared in s.inputs))
    }


def test_no_workbook_has_a_say_in_how_python_starts(source):
    assert "Zoomer Analytics" in source["xlwings"]
    assert re.findall(r"(?m)^(?:Private )?(?:Function|Sub) (\w+)", source["xlwings"]) == [
        "XLPyLoadDLL",
        "XLPy",
        "ParentFolder",
    ]
    assert not re.search(r"(?m)^\s*(Public )?Declare", source["xlwings"])
    starting = (
        source["xlwings"] + re.search(r"(?s)Function GetConfig.*?Sub RiadaPress.*?End Sub", source[MAIN_MODULE])[0]
    )
    assert not re.search(r"ActiveWorkbook|FullName|Sheets", starting)


def test_the_doctor_pins_what_the_package_pins():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg", encoding="utf-8")
    assert {f"{name}=={version}" for name, version in PINNED.items()} <= set(
        setup["options"]["install_requires"].split()
    )
