"""The five recipes that open the function reference, and their sheet. The data are invented."""

from dataclasses import dataclass

from addin.excel.example_sheet import ExampleSheet


@dataclass(frozen=True)
class Recipe:
    """Each step is a paragraph of Markdown, or a formula, which the reference shows with its result."""

    title: str
    steps: tuple[str, ...]


def recipe_sheet() -> ExampleSheet:
    columns = {
        0: ["Year", *range(2011, 2023)],
        1: ["Peak (m³/s)", 620, 940, 410, 1380, 730, 540, 810, 1090, 660, 480, 870, 700],
        2: ["Volume (hm³)", 131, 236, 102, 270, 188, 96, 149, 291, 172, 118, 165, 140],
        4: ["T (years)", 10, 100, 1000],
        6: ["Time (h)", *range(0, 72, 6)],
        7: ["Inflow (m³/s)", 0, 400, 1200, 1700, 1500, 1100, 750, 480, 280, 140, 50, 0],
        9: ["Level (m)", 100, 101, 102, 103, 104, 106],
        10: ["Storage (hm³)", 300, 336, 373, 411, 450, 532],
        11: ["Outflow (m³/s)", 0, 90, 255, 468, 720, 1323],
    }
    return ExampleSheet({(row, column): cell for column, cells in columns.items() for row, cell in enumerate(cells)})


RECIPES = (
    Recipe(
        "GEV quantiles",
        (
            "Fit a generalised extreme value (GEV) distribution to the annual peaks. The default method is L-moments.",
            '=FLOOD_FIT(B2:B13, "gev")',
            "Pass that fit to `FLOOD_QUANTILE` to obtain the 10-year, 100-year and 1,000-year floods:",
            '=FLOOD_QUANTILE(E2:E4, FLOOD_FIT(B2:B13, "gev"))',
            "If you already have the location, scale and shape, give them directly. A negative shape means a heavy "
            "tail, and some programs use the opposite sign.",
            "=FLOOD_GEV_QUANTILE(100, 610, 250, -0.04)",
            "A short record says little about rare floods. For design, see the "
            "[recommended fit](studies/frequency.md#the-recommended-fit), and take confidence limits from "
            "[`FLOOD_LIMITS`](#flood_limits).",
        ),
    ),
    Recipe(
        "Gringorten plotting positions",
        (
            "The Gringorten position of a peak is its empirical non-exceedance probability, F = (i − 0.44)/(n + 0.12), "
            "where i is its rank from the smallest of the n peaks. The results keep the order of the record, so you "
            "need not sort it.",
            "=FLOOD_GRINGORTEN(B2:B13)",
            "The empirical return period of each peak is 1/(1 − F).",
        ),
    ),
    Recipe(
        "The Kolmogorov-Smirnov test",
        (
            "The test measures the largest difference between the empirical and the fitted distribution. The fit is "
            "accepted if this statistic does not exceed the critical value, by default at the 5 % significance level.",
            '=FLOOD_KS(B2:B13, FLOOD_FIT(B2:B13, "gev"))',
            "The test is lenient when, as here, the distribution was fitted to the same record. "
            "[`FLOOD_COMPARE`](#flood_compare) gives stricter p-values, which allow for the fitting.",
        ),
    ),
    Recipe(
        "Routing a flood through a reservoir",
        (
            "Give the inflow hydrograph, the table of level, storage and outflow, and the initial level, here 100 m.",
            "=FLOOD_ROUTE(G2:H13, J2:L7, 100)",
            "The largest values in the columns `level` and `outflow` are the maximum level and the peak outflow. If "
            "your time step is too long for an accurate result, the function adds rows between yours.",
        ),
    ),
    Recipe(
        "Conditional volume sampling",
        (
            "Floods with the same peak flow can have very different volumes. First fit the regression of volume on "
            "peak flow. `sigma` is the standard deviation of the decimal logarithm of the volume about the line.",
            "=FLOOD_VOLUME_FIT(B2:B13, C2:C13)",
            "Then draw one random volume for each peak. In a simulation, the first range would hold your simulated "
            "peaks.",
            "=FLOOD_VOLUME_SAMPLE(B2:B13, FLOOD_VOLUME_FIT(B2:B13, C2:C13), 1)",
            "The last argument is the seed. Recalculating leaves the volumes unchanged, and another seed gives another "
            "sample.",
        ),
    ),
)
