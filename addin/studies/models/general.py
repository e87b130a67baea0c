"""The settings that every study has."""

from typing import Any

from addin.declaring.inputs import Setting
from addin.inputs.tables import scalars
from addin.model.outline import Chapter
from addin.model.wording import COUNTRIES, DECIMAL_MARKS, LANGUAGES
from calc.messages import Text
from calc.units import Units

STUDIES = Setting("study", Text("Study"), Text("The study to run; separate several with commas."), scalars.text)
UNITS = Setting(
    "units",
    Text("Units"),
    Text("SI (m, hm³, m³/s; the default) or US (ft, acre-ft, cfs)."),
    scalars.unit_system,
    default=Units.SI,
)
LANGUAGE = Setting("language", Text("Language"), Text("en (English) or es (Spanish)."), scalars.Choice(LANGUAGES))
COUNTRY = Setting(
    "country",
    Text("Country"),
    Text(
        "Applies to Spanish only: spain gives a decimal comma and the terms of Spain's regulations, and mexico a "
        "decimal point and Mexican terms."
    ),
    scalars.Choice(COUNTRIES),
)
DECIMAL_MARK = Setting(
    "decimal_mark",
    Text("Decimal mark"),
    Text("point or comma. It applies to sentences, to the annex, and to numbers entered as text."),
    scalars.Choice(DECIMAL_MARKS),
)
DATE_ORDER = Setting(
    "date_order",
    Text("Date order"),
    Text(
        "dmy (day first) or mdy (month first). It is needed only for dates entered as text that could be read either "
        "way."
    ),
    scalars.Choice(("dmy", "mdy")),
)
PROJECT = Setting("project", Text("Project"), Text("Shown on the cover of the annex."), scalars.text)
DAM = Setting("dam", Text("Dam"), Text("Shown on the cover of the annex."), scalars.text)
AUTHOR = Setting("author", Text("Author"), Text("Shown on the cover of the annex."), scalars.text)
DATE = Setting(
    "date",
    Text("Date"),
    Text("Shown on the cover of the annex. By default, the day on which the annex is written."),
    scalars.text,
)
REVISION = Setting("revision", Text("Revision"), Text("Shown on the cover of the annex."), scalars.text)


def _own_text(name: str, title: Text, what: Text) -> Setting[list[str]]:
    return Setting(name, title, what, scalars.paragraphs)


ENGINEERS_TEXT = {
    Chapter.PURPOSE: _own_text(
        "annex_purpose",
        Text("Purpose of the study"),
        Text("Say who commissioned the study, why it is needed, and which earlier studies it replaces."),
    ),
    Chapter.DAM: _own_text(
        "annex_site",
        Text("Description of the site"),
        Text("Describe the site, its river and its catchment, and give the source and datum of its levels."),
    ),
    Chapter.DATA: _own_text(
        "annex_data",
        Text("Source of the data"),
        Text("Say where the data come from, how well they represent the site, and how reliable their extremes are."),
    ),
    Chapter.CONCLUSIONS: _own_text(
        "annex_conclusions",
        Text("The engineer's opinion"),
        Text("Give your own judgement of these results, and the actions that you recommend."),
    ),
}
"""What only the engineer can write, by the chapter of the annex in which it stands."""
TITLE_BLOCK: tuple[Setting[str], ...] = (PROJECT, DAM, AUTHOR, DATE, REVISION)
GENERAL: tuple[Setting[Any], ...] = (
    *TITLE_BLOCK,
    STUDIES,
    UNITS,
    LANGUAGE,
    COUNTRY,
    DECIMAL_MARK,
    DATE_ORDER,
    *ENGINEERS_TEXT.values(),
)
PRESENTATION: tuple[Setting[Any], ...] = (
    *TITLE_BLOCK,
    STUDIES,
    LANGUAGE,
    COUNTRY,
    DECIMAL_MARK,
    *ENGINEERS_TEXT.values(),
)
"""Settings that change no number, and so stay out of the digest of the inputs."""
