"""The catalogue holds the Spanish of every sentence in the source, and nothing else."""

import ast
import re
import tomllib
from collections import defaultdict
from string import Formatter

import pytest

from addin.model.wording import COUNTRIES, Locale, PrintedLocale, catalogue_files, match_label
from addin.running.links import all_inputs, all_outputs
from addin.studies import all_studies
from calc.messages import Text
from tests.support.reference import ROOT

TOPICS = {
    path.relative_to(ROOT).as_posix(): tomllib.loads(path.read_text(encoding="utf-8")) for path in catalogue_files()
}
SPANISH = {english: spanish for topic in TOPICS.values() for english, spanish in topic.get("text", {}).items()}
LABELS = {label for topic in TOPICS.values() for label in topic.get("labels", {})}


def calls():
    """Each file with its calls of ``Text``, ``InputError`` and the subclasses of that."""
    trees = {
        path: ast.parse(path.read_text(encoding="utf-8"))
        for package in ("calc", "addin")
        for path in (ROOT / package).rglob("*.py")
    }
    nodes = [(path, node) for path, tree in trees.items() for node in ast.walk(tree)]
    speakers = {"Text", "InputError"} | {
        node.name
        for _, node in nodes
        if isinstance(node, ast.ClassDef) and any(getattr(base, "id", "") == "InputError" for base in node.bases)
    }
    return [
        (path.relative_to(ROOT).as_posix(), node)
        for path, node in nodes
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in speakers and path.name != "messages.py"
    ]


CALLS = calls()
SENTENCES = {node.args[0].value: path for path, node in CALLS if isinstance(node.args[0], ast.Constant)}
SENTENCES["{place}: {reason}"] = "calc/messages.py"


def gaps(template):
    return sorted((name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None)


def has_words(template):
    return any(letter.isalpha() for words, *_ in Formatter().parse(template) for letter in words)


def test_sentences_are_literals_whose_gaps_are_filled():
    for path, node in CALLS:
        assert isinstance(node.args[0], ast.Constant), f"{path}:{node.lineno}"
        keywords = {keyword.arg for keyword in node.keywords}
        assert None in keywords or keywords == {name for name, _ in gaps(node.args[0].value)} - {"exhibit"}, (
            f"{path}:{node.lineno}"
        )


def test_every_sentence_has_its_spanish():
    missing = [f"{path}: {text}" for text, path in SENTENCES.items() if text not in SPANISH and has_words(text)]
    assert not missing, "\n" + "\n".join(missing)


def test_no_entry_is_unused():
    unused = [f"{name}: {text}" for name, topic in TOPICS.items() for text in topic["text"] if text not in SENTENCES]
    assert not unused, "\n" + "\n".join(unused)


def test_no_entry_stands_twice():
    files = defaultdict(list)
    for name, topic in TOPICS.items():
        for text in topic["text"]:
            files[text].append(name)
    assert {text: names for text, names in files.items() if len(names) > 1} == {}


def test_translations_keep_the_gaps():
    assert [english for english, spanish in SPANISH.items() if gaps(english) != gaps(spanish)] == []


def test_every_name_has_a_spanish_spelling_that_leads_back_to_it():
    for keys in ([*all_inputs(), *all_outputs()], list(all_studies())):
        assert [key for key in keys if key not in LABELS] == []
        assert [match_label(Locale("es").label(key), keys) for key in keys] == keys


@pytest.mark.parametrize("spelling", ["start_level", " Start Level ", "NIVEL INICIAL", "nivel_inicial"])
def test_labels_ignore_case_spaces_and_language(spelling):
    assert match_label(spelling, ["seed", "start_level"]) == "start_level"


@pytest.mark.parametrize(
    ("country", "expected"),
    [
        (None, ["Nivel máximo admisible", "Nivel normal", "Avenida de diseño", "Caudal punta"]),
        ("spain", ["Nivel máximo admisible", "Nivel máximo normal (NMN)", "Avenida de proyecto", "Caudal punta"]),
        ("mexico", ["Nivel máximo admisible (NAME)", "Nivel normal (NAMO)", "Avenida de diseño", "Gasto pico"]),
    ],
)
def test_spanish_follows_the_country(country, expected):
    titles = map(Text, ["Admissible level", "Normal level", "Design flood", "Peak flow"])
    assert list(map(Locale("es", ".", country).say, titles)) == expected


def test_spanish_has_its_own_quotes_and_decimals():
    assert [spanish for spanish in SPANISH.values() if re.search(r"[“”]|\b0\.\d", spanish)] == []


@pytest.mark.parametrize("country", COUNTRIES)
def test_a_column_is_known_by_the_title_that_a_country_gives_it(country):
    fields = [field for wanted in all_inputs().values() for field in wanted.fields]
    assert [field.key for field in fields if not field.is_titled(Locale("es", ".", country).say(field.title))] == []


def test_a_released_title_still_heads_its_column():
    [mean] = [field for field in all_inputs()["site_moments"].fields if field.key == "mean"]
    assert mean.is_titled("Punta media (m³/s)")


@pytest.mark.parametrize(
    ("days", "expected"), [(1, "1 día"), (21, "21 días"), (0.1, "0,1 días"), ([2, 3], "2 y 3 días")]
)
def test_a_printed_count_agrees_with_its_noun(days, expected):
    assert PrintedLocale("es", ",").say(Text("{days}-day mean flow", days=days)) == f"Caudal medio en {expected}"


def test_numbers_take_the_decimal_mark_and_the_users_text_does_not():
    text = Text("{name}: {values}", name="v1.2", values=[0.5, 1234567.0])
    assert Locale("es", ",").say(text) == "v1.2: 0,5; 1234567"


@pytest.mark.parametrize("country", [None, "spain", "mexico"])
def test_nap_is_only_the_computed_level_and_name_only_the_admissible_one(country):
    tables = (tomllib.loads(path.read_text(encoding="utf-8")) for path in catalogue_files())
    locale = Locale("es", ",", country)
    said = " ".join(locale._translate(english) for table in tables for english in table.get("text", ()))
    assert "NAP" in said
    assert not re.search(r"admisible[^.]{0,12}\bNAP\b", said)
    assert len(re.findall(r"\bNAME\b", said)) == said.count("admisible (NAME)")
    assert ("(NAME)" in said) == (country == "mexico")
