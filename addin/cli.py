"""The command ``riada``."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from addin.commands import annex, check, demo, fit, install, link, new, review, run
from addin.commands.common.terminal import PlainCommand
from addin.commands.open import open_book
from calc import __version__


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"Riada {__version__}")
        raise typer.Exit


def application() -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

    @app.callback()
    def riada(
        version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
    ) -> None:
        """Design floods, reservoir levels and report annexes, in your own Excel workbooks."""

    for command in (annex.annex, check.check, demo.demo, fit.fit, install.install, install.uninstall, install.doctor):
        app.command(cls=PlainCommand)(command)
    app.command(cls=PlainCommand)(link.link)
    app.command(cls=new.ListingStudies)(new.new)
    app.command(cls=new.ListingStudies)(new.add)
    app.command("open", cls=PlainCommand)(open_book)
    app.command(cls=PlainCommand)(review.review)
    app.command(cls=PlainCommand)(run.run)
    return app


def collect_garbage_seldom() -> None:
    """Imports and sheets make many objects and next to no cycles; looking for those is wasted time."""
    gc.set_threshold(200_000, 50, 100)


def main() -> None:
    collect_garbage_seldom()
    atexit.register(gc.freeze)  # Python would search SciPy and Numba for cycles once more as it ends.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # An old Windows console has no σ.
    application()(prog_name="riada")


if __name__ == "__main__":
    main()
