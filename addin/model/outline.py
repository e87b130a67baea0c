"""The chapters and sections of an annex, in the order that a regulator expects."""

from dataclasses import dataclass, field
from enum import Enum

from calc.messages import Text


class Chapter(Enum):
    PURPOSE = Text("Purpose and scope")
    DAM = Text("The dam and its reservoir")
    DATA = Text("The data and their quality")
    FREQUENCY = Text("Frequency analysis")
    FLOODS = Text("Design floods")
    ROUTING = Text("Flood routing")
    OPERATION = Text("Reservoir operation")
    DOWNSTREAM = Text("Effects downstream")
    COMPLIANCE = Text("Compliance with the safety criteria")
    CONCLUSIONS = Text("Conclusions and recommendations")


@dataclass(frozen=True)
class Topic:
    """A section. Those of a chapter are in order of ``rank``. One that only a study has is declared in that study."""

    chapter: Chapter
    rank: int
    title: Text = field(compare=False)


PURPOSE = Topic(Chapter.PURPOSE, 10, Chapter.PURPOSE.value)
RESERVOIR = Topic(Chapter.DAM, 10, Text("The reservoir"))
OUTLETS = Topic(Chapter.DAM, 20, Text("Spillway and outlets"))
BASIN = Topic(Chapter.DATA, 10, Text("The catchment"))
RECORD = Topic(Chapter.DATA, 20, Text("The record"))
HISTORY = Topic(Chapter.DATA, 30, Text("Historical floods"))
QUALITY = Topic(Chapter.DATA, 40, Text("Quality of the data"))
RAIN = Topic(Chapter.FREQUENCY, 10, Text("Rainfall"))
PEAKS = Topic(Chapter.FREQUENCY, 20, Text("Peak flows"))
MEAN_FLOWS = Topic(Chapter.FREQUENCY, 30, Text("Mean flows by duration"))
VOLUMES = Topic(Chapter.FREQUENCY, 40, Text("Flood volumes"))
UNCERTAINTY = Topic(Chapter.FREQUENCY, 50, Text("Uncertainty of the fit"))
STORMS = Topic(Chapter.FLOODS, 10, Text("Design storms"))
RUNOFF = Topic(Chapter.FLOODS, 20, Text("Runoff"))
SHAPES = Topic(Chapter.FLOODS, 30, Text("Shape of the hydrographs"))
FLOODS = Topic(Chapter.FLOODS, 40, Text("Peak and volume of the design floods"))
ROUTING = Topic(Chapter.ROUTING, 10, Text("Method and initial level"))
LEVELS = Topic(Chapter.ROUTING, 20, Text("Reservoir levels and outflows"))
WORKED = Topic(Chapter.ROUTING, 90, Text("Worked example"))
CRITERIA = Topic(Chapter.COMPLIANCE, 10, Text("Criteria"))
CHECKS = Topic(Chapter.COMPLIANCE, 30, Text("Results of the checks"))
RECOMMENDATIONS = Topic(Chapter.CONCLUSIONS, 20, Text("Recommendations"))
