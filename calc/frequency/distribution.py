"""The interface that every distribution of annual maxima offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import ClassVar, Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from calc.arrays import Floats, exceedance_of, floats, return_period_of
from calc.messages import InputError, Text


@dataclass(frozen=True)
class Distribution(ABC):
    """A subclass's fields are its parameters, under the labels that a model block shows."""

    name: ClassVar[str]
    title: ClassVar[Text]
    positive_parameters: ClassVar[tuple[str, ...]] = ("scale",)

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            if not math.isfinite(value) or (name in self.positive_parameters and value <= 0):
                raise InputError("The parameter {name} cannot be {value}.", name=name, value=value).about(name)

    @property
    def parameters(self) -> dict[str, float]:
        return {field.name: float(getattr(self, field.name)) for field in fields(self)}

    @classmethod
    def estimators(cls) -> Mapping[str, Callable[[Floats], Self]]:
        """The ways to fit this family to a sample, by method name; the default comes first."""
        return {}

    @abstractmethod
    def exceedance(self, flow: ArrayLike) -> Floats:
        """P(X > flow), exact far into the upper tail."""

    @abstractmethod
    def exceeded_with(self, probability: ArrayLike) -> Floats:
        """The flow with this exceedance probability."""

    @abstractmethod
    def log_density(self, flow: ArrayLike) -> Floats:
        """Minus infinity outside the support."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """Infinite where the tail is too heavy to have one."""

    def non_exceedance(self, flow: ArrayLike) -> Floats:
        return 1 - self.exceedance(flow)

    def quantile(self, return_period: ArrayLike) -> Floats:
        """The flow that is exceeded once in ``return_period`` years on average."""
        return self.exceeded_with(exceedance_of(return_period))

    def return_period(self, flow: ArrayLike) -> Floats:
        return return_period_of(self.exceedance(flow))

    def at_score(self, score: ArrayLike) -> Floats:
        """The flow that is as rare as a standard normal deviate."""
        return self.exceeded_with(np.clip(scipy.special.ndtr(-floats(score)), 1e-300, 1 - 1e-15))

    def sample(self, size: int | tuple[int, ...], generator: np.random.Generator) -> Floats:
        return self.at_score(generator.standard_normal(size))
