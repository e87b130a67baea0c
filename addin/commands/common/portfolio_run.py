"""What ``riada run`` prints for a portfolio."""

import sys
from collections.abc import Sequence
from dataclasses import asdict
from itertools import count
from pathlib import Path

import typer

from addin.commands.common.terminal import (
    BAD_INPUT,
    language_of,
    locale_of,
    plain_failures,
    print_json,
    print_table,
    print_warnings,
)
from addin.portfolio.files import portfolio_of
from addin.portfolio.job import JobResult, Options
from addin.portfolio.running import run_portfolio
from addin.portfolio.summary import ranking, ranking_table, verdicts, write_summary
from addin.studies import study_named
from calc.messages import Text
from calc.units import Units


def run_many(
    paths: Sequence[Path],
    studies: Sequence[str],
    output: Path | None,
    language: str | None,
    *,
    summary: Path | None,
    scheduler: str | None,
    resume: bool,
    as_json: bool,
) -> None:
    with plain_failures():
        language = language_of(language)
        locale = locale_of(language)
        options = Options(tuple(study_named(name).name for name in studies), language, locale)
        portfolio = portfolio_of(paths, output, summary)
        numbers = count(1)

        def tell(name: str, outcome: JobResult, recalled: bool) -> None:
            state = outcome.error or locale.say(Text("already done") if recalled else Text("done"))
            print(f"[{next(numbers)}/{len(portfolio.books)}] {name}: {state}", file=sys.stderr, flush=True)

        outcomes = run_portfolio(portfolio, options, tell, resume=resume, scheduler=scheduler)
        write_summary(portfolio.summary, outcomes, portfolio.notes, locale)
    ranked = ranking(outcomes)
    failures = [name for name, outcome in outcomes.items() if outcome.error]
    if as_json:
        print_json(
            {
                "summary": str(portfolio.summary),
                "warnings": list(map(locale.say, portfolio.notes)),
                "ranking": list(map(asdict, ranked)),
                "books": [{"book": name, "error": o.error, "studies": o.studies} for name, o in outcomes.items()],
            }
        )
    else:
        if ranked:
            print_table(ranking_table(ranked), Units.SI, locale)
        print(*map(locale.say, verdicts(outcomes, ranked)), sep="\n")
        print_warnings(portfolio.notes, locale)
        print(locale.say(Text("Summary written to {file}.", file=str(portfolio.summary))))
    if failures:
        print(
            locale.say(Text("These workbooks could not be run, and are unchanged: {files}.", files=failures)),
            file=sys.stderr,
        )
        raise typer.Exit(BAD_INPUT)
