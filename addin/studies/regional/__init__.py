"""The study ``regional``."""

from addin.declaring.inputs import Inputs
from addin.declaring.study import Study
from addin.model.report import Findings
from addin.studies.models import shared
from addin.studies.regional import results, volumes
from addin.studies.regional.analysis import ALL, SITE_MOMENTS, Analysis, analyse
from addin.studies.sections import references
from calc.messages import Text


def report(inputs: Inputs, analysis: Analysis) -> Findings:
    unused = Text(
        "Both site summaries and peaks were given, and the summaries were used. To use the peaks, clear the summaries."
    )
    has_both = SITE_MOMENTS in inputs and shared.PEAKS in inputs
    site = None if analysis.row is None else analysis.study.region.sites[analysis.row]
    return (
        Findings(warnings=[unused] if has_both else [], references=[references.HOSKING_AND_WALLIS])
        + results.purpose(analysis)
        + results.dam_section(inputs, analysis)
        + results.screening_section(analysis.study, analysis.result)
        + results.growth_section(inputs, analysis)
        + (volumes.volumes_section(*analysis.volumes, site) if analysis.volumes else Findings())
    )


STUDY = Study(
    name="regional",
    title=Text("Regional flood frequency"),
    summary=Text(
        "Pools several sites by L-moments, tests that they form a homogeneous region, and gives its growth curve and "
        "each site's floods."
    ),
    rank=30,
    inputs=ALL,
    needs=[(shared.PEAKS, SITE_MOMENTS), (shared.SITES, SITE_MOMENTS)],
    outputs=results.OUTPUTS,
    analyse=analyse,
    report=report,
    stand_ins=[shared.AREA],
)
