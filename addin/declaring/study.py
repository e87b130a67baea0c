"""A study, declared once: its template, command, ribbon button, result sheet and annex come from here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from addin.declaring.inputs import Input, Inputs, Needs
from addin.model.report import Findings
from addin.model.wording import Label
from calc.messages import InputError, Text
from calc.work import Progress, unwatched


@dataclass(frozen=True, eq=False)
class Study:
    """``inputs`` lists ranges and settings in a template's order; those of every study are added to them.

    ``analyse`` builds the models and computes; ``report`` says what it found, and computes nothing. An ``InputError``
    that is ``about`` an input's name gets that input's cell. ``outputs`` titles each table key; keys are permanent, and
    no input has the same, nor another study, but for ``routed_floods``. ``rank`` orders menus, and settles which study
    a workbook means when its names suit several. ``stand_ins`` are inputs that only replace another, and are no sign
    that this study is meant. One that ``gathers`` the inputs of others is meant only by a name that no plainer one has.
    ``implied`` inputs join the others so that it agrees with every study of the same dam; they are no such sign either,
    and its template omits them. One that ``is_narrow`` is meant only by a name of its own, or if it takes all that any
    other study would.
    """

    name: str
    title: Text
    summary: Text
    rank: int
    inputs: Sequence[Input[Any]]
    needs: Needs
    outputs: Mapping[str, Text]
    analyse: Callable[[Inputs, Progress], Any]
    report: Callable[[Inputs, Any], Findings]
    stand_ins: Sequence[Input[Any]] = ()
    gathers: bool = False
    implied: Sequence[Input[Any]] = ()
    is_narrow: bool = False

    def __post_init__(self) -> None:
        sources = [source for wanted in (*self.inputs, *self.implied) for source in wanted.derived_from]
        object.__setattr__(self, "implied", [item for item in (*self.implied, *sources) if item not in self.inputs])
        object.__setattr__(self, "inputs", tuple(dict.fromkeys([*self.inputs, *self.implied])))
        object.__setattr__(self, "stand_ins", [*self.stand_ins, *self.implied])

    @property
    def label(self) -> Label:
        return Label(self.name)

    def run(self, inputs: Inputs, progress: Progress = unwatched) -> Findings:
        try:
            return self.report(inputs, self.analyse(inputs, progress))
        except InputError as error:
            raise inputs.locate(error) from None

    @property
    def key(self) -> str:
        return self.name.replace("-", "_")
