import openpyxl
import pytest

from addin.libreoffice.calc import opened_in_calc
from addin.system.places import find_programs
from calc.messages import InputError
from tests.support.reference import absent


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    try:
        find_programs()
    except InputError as error:
        absent(str(error))
    openpyxl.Workbook().save(empty := tmp_path_factory.mktemp("calc") / "empty.xlsx")
    with opened_in_calc(empty) as calc:
        yield calc
