"""The `cfr-dash` command. Each subcommand has a function in `flags`, and one in `commands`."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from cfr_dash import __version__
from cfr_dash.errors import InputError

_COMMANDS = {
    "serve": "Run the dashboard.",
    "counts": "Print new counts as they were read, before any repair.",
    "estimate": "Print daily estimates with their bands.",
    "summary": "Print how deadly the disease is in one place, as the dashboard says it.",
    "groups": "Print each group's cases, deaths, crude and adjusted rates, and risk ratios.",
    "robust": "Print the robust rates of all places on one date.",
    "study": "Print the cumulative estimators' simulated bias, squared error and coverage.",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        arguments = sys.argv[1:] if arguments is None else arguments
        given = _parser(
            next((word for word in arguments if not word.startswith("-")), "")
        ).parse_args(arguments)
        given.run(given)
        sys.stdout.flush()
    except InputError as error:
        print(f"cfr-dash: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = _Parser(prog="cfr-dash", description="How deadly is a disease, and can you trust it?")
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, purpose in _COMMANDS.items():
        # Without abbreviations, a new flag cannot break anyone's script.
        command = subparsers.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name == chosen:
            # These bring the numerical libraries, which take a second to load.
            from cfr_dash import commands, flags

            getattr(flags, name)(command)
            command.set_defaults(run=getattr(commands, name))
    return parser
