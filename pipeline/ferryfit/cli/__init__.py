"""The command line. Each command imports what it needs when it runs, so that `--help` is quick."""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, NoReturn

import typer

from ferryfit import __version__
from ferryfit._width import page_width
from ferryfit.cli import data, design, estimates, fit, refit, releases, resistance, sweep, update
from ferryfit.cli._grouped_help import GroupedCommand
from ferryfit.cli.console import flush, tell, tolerate_any_console
from ferryfit.errors import FerryfitError, explaining_system_errors, is_interruption

# The exit status that shells give a command which Ctrl-C has stopped.
_INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "terminal_width": page_width()},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ferryfit {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Refit, audit and release the regressions that fast ferries are sized from.

    Units are metres, tonnes, knots, kilowatts and 1999 US dollars. The name of each
    quantity ends in its unit, as in loa_m. The exit status is 0 on success, 1 if a check or a
    write fails, and 2 if the command is used wrongly.

    \b
    Example:
      ferryfit init fleet && cd fleet
      ferryfit add new_ships.xlsx && ferryfit refit && ferryfit release
      ferryfit design --family VC --passengers 650 --cars 150 --service-speed-kn 36
    """


_COMMANDS: list[Callable[..., None]] = [
    *(data.init, update.update),
    *(data.template, data.validate, data.add, data.query, data.explain),
    *(refit.refit, refit.audit, fit.fit),
    *(releases.release, releases.releases, releases.verify, releases.diff, releases.export),
    *(design.design, sweep.sweep, resistance.resistance),
    *(estimates.stability, estimates.bow_height, estimates.economics),
]
for _command in _COMMANDS:
    _kind = GroupedCommand if _command in (design.design, sweep.sweep) else None
    # `fit --term x x^2` leaves its later terms as extra arguments.
    app.command(cls=_kind, context_settings={"allow_extra_args": _command is fit.fit})(_command)


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        with explaining_system_errors():
            try:
                app(args=arguments, prog_name="ferryfit")
            finally:
                flush(sys.stdout)
    except SystemExit as stop:
        return int(stop.code or 0)
    except FerryfitError as error:
        tell(f"Error: {error}")
        return error.exit_status
    except MemoryError:
        tell(
            "Error: the memory ran out. Split the input, or write designs to a .csv or .json file."
        )
        return 1
    except BaseException as error:
        if not is_interruption(error):
            raise
        return _INTERRUPTED
    return 0


def main() -> NoReturn:
    """Run the command that the process was started with, and exit with its status."""
    tolerate_any_console()
    # The matrices are small: threads only cost time, and would make the last bits vary.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run is short and makes few reference cycles. Searching for them, during the run and again
    # at its end, would take over a tenth of a refit's time.
    gc.disable()
    status = run()
    gc.freeze()
    sys.exit(status)
