import numpy as np
import pytest

from addin.model.report import Findings
from addin.studies.models import plausibility
from calc.frequency.families.gev import GEV
from calc.frequency.fitted import tail_index
from calc.frequency.fitting import fit
from calc.messages import Rank, Text
from calc.units import Units
from tests.support.workbooks import said


def test_like_warnings_are_merged_and_the_gravest_changes_the_headline():
    bounds = [
        Text("Durations {days}: {note}", days=[n], note=Text("It is {x:.1f}.", x=n / 2).as_note()) for n in range(1, 18)
    ]
    findings = Findings(
        [Text("The level is 5.")], [*bounds, Text("Choose."), Text("Choose."), Text("Stop.").blocking()]
    )
    findings = findings.settled([Text("Converted.")])
    assert list(map(str, findings.ranked_warnings)) == [
        "Blocks the conclusion: Stop.",
        "Needs a decision: Choose.",
        "Note: Durations 1–17: It is 0.5–8.5.",
        "Note: Converted.",
    ]
    assert str(findings.verdicts[0]) == "NOT FIT TO SIGN. Stop. The provisional result follows. The level is 5."


@pytest.mark.parametrize(("shape", "rank"), [(-0.2, None), (-0.45, Rank.DECISION), (-0.57, Rank.BLOCKS)])
def test_a_tail_too_heavy_to_believe_is_remarked(shape, rank):
    model = GEV(100, 30, shape)
    assert tail_index(model) == pytest.approx(-shape, abs=0.005)
    fitted = fit(model.exceeded_with((np.arange(2000) + 0.5) / 2000), "gev", "ml")
    assert [note.rank for note in fitted.notes if "too heavy" in str(note)] == [rank] * bool(rank)


def test_a_level_curve_must_agree_with_the_observed_levels():
    observed = -np.log((np.arange(50) + 0.5) / 50)
    true = np.log(plausibility.COMPARED_PERIODS)
    assert plausibility.level_notes(true, observed, Units.SI) == []
    assert "was exceeded in 0 of 50" in said(plausibility.level_notes(true + 5, observed, Units.SI))
    assert plausibility.level_notes(true + 5, observed, Units.SI, starts_full=True) == []
    assert "contradicts" in said(plausibility.level_notes(true / 3, observed, Units.SI, starts_full=True))
