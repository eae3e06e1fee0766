"""The `cfr-dash` command: its flags. What each command does is in `commands`."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from cfr_dash import __version__, commands
from cfr_dash.analysis.choices.record import Choices
from cfr_dash.analysis.lab.study_query import StudyQuery
from cfr_dash.analysis.query import Query
from cfr_dash.data.reading.options import MEANINGS, PERIODS, ROLES
from cfr_dash.errors import InputError
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        flags = _parser().parse_args(arguments)
        flags.run(flags)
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


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="cfr-dash", description="How deadly is a disease, and can you trust it?")
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str) -> argparse.ArgumentParser:
        run = getattr(commands, name)
        # Without abbreviations, a new flag cannot break anyone's script.
        subparser = subparsers.add_parser(
            name, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        subparser.set_defaults(run=run)
        return subparser

    serve = command("serve")
    serve.add_argument("--data", metavar="FILE_OR_URL", help="in place of Our World in Data")
    _add_saved_reading(serve)
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", default="8050", help="default: %(default)s")

    counts = command("counts")
    _add_files(counts)
    _add_choices(counts, Query, "location")

    estimate = command("estimate")
    _add_files(estimate)
    _add_choices(estimate, Query, "method", required=True)
    _add_choices(estimate, Query, "location", "start", "end", "lag", "window", "level")
    _add_choices(estimate, Query, "delay", default=str(DEFAULT_DELAY))
    _add_choices(estimate, Query, "disease", "cases-by", "deaths-by")
    _add_choices(estimate, Query, "case-points", "death-points", "t-back", "penalty")
    _add_choices(estimate, Query, "wide-bands", "delay-mean-error", "delay-sd-error", "baseline")
    _add_choices(estimate, Query, "growth-start", "growth-end", "growth-window")
    _add_choices(estimate, Query, "underreporting", "missed-weight", "found-weight")

    summary = command("summary")
    _add_files(summary)
    _add_choices(
        summary,
        Query,
        "location",
        "start",
        "end",
        "delay",
        "level",
        "disease",
        "cases-by",
        "deaths-by",
    )
    summary.add_argument("--format", choices=["text", "json"], default="text")

    groups = command("groups")
    _add_files(groups)
    groups.add_argument("--by", required=True, metavar="age|sex|place|classification|HEADER")
    _add_choices(groups, Query, "end", "delay", "level", "disease", "cases-by", "deaths-by")

    robust = command("robust")
    _add_files(robust)
    _add_choices(robust, Query, "date", required=True)
    _add_choices(robust, Query, "model", default="paper")
    _add_choices(robust, Query, "lag", "window", "level", "case-points", "death-points")
    robust.add_argument("--format", choices=["csv", "json"], default="csv")

    study = command("study")
    _add_choices(study, StudyQuery, "risk", "delay", "days", required=True)
    _add_choices(study, StudyQuery, "replicates", "seed", "assumed-delay", "given-delay", "level")
    _add_choices(study, StudyQuery, "curve", "peak", "location", "start")
    study.add_argument(
        "--cases", dest="files", nargs="+", type=Path, metavar="FILE", help="in place of --curve"
    )
    _add_reading_flags(study)
    return parser


def _add_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    _add_reading_flags(parser)


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=f"which column holds what; roles: {', '.join(ROLES)}",
    )
    parser.add_argument(
        "--where", action="append", default=[], metavar="HEADER=VALUE", help="keep only such rows"
    )
    parser.add_argument("--date-order", metavar="dmy|mdy", help="for dates such as 01/02/2024")
    parser.add_argument(
        "--cumulative",
        action=argparse.BooleanOptionalAction,
        help="whether the counts are running totals (default: as their headers and numbers say)",
    )
    parser.add_argument("--decimal", metavar="MARK", help='"." or ",", for numbers such as 1.234')
    parser.add_argument("--encoding", metavar="NAME", help="if not Unicode: cp1251, gbk, ...")
    parser.add_argument(
        "--sheet",
        action="append",
        default=[],
        metavar="NAME",
        help="of a workbook; repeat it, or say all, to join several",
    )
    parser.add_argument("--period", metavar="|".join(PERIODS), help="for dates such as 2024-05")
    parser.add_argument(
        "--outcome",
        action="append",
        default=[],
        metavar="MEANING=TEXT",
        help=f"what an outcome means: {', '.join(MEANINGS)}",
    )
    _add_saved_reading(parser)
    _add_choices(parser, Query, "as-of", "as-reported")


def _add_saved_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--reading", type=Path, metavar="FILE", help="choices that the upload form has saved"
    )


def _add_choices(
    parser: argparse.ArgumentParser,
    kind: type[Choices],
    *names: str,
    required: bool = False,
    default: str = "",
) -> None:
    """Flags whose texts `kind.read` will parse, just as it parses a URL."""
    for name in names:
        field, usual = kind.declared()[name], default or kind().text(name)
        help_text = field.metadata["help"].replace("%", "%%") + ", or auto" * bool(
            field.metadata["none"]
        )
        if isinstance(field.default, bool):
            parser.add_argument(
                f"--{name}", dest=name, action="store_const", const="1", help=help_text
            )
            continue
        parser.add_argument(
            f"--{name}",
            dest=name,
            action="append" if isinstance(field.default, tuple) else "store",
            required=required,
            help=help_text if required or not usual else f"{help_text} (default: {usual})",
        )
