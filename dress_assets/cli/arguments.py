"""The commands and their flags."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from dress_assets import __version__
from dress_assets.study.addresses import QUOTE_IT, is_address, path_or_address


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """argparse quotes what it cannot place, which may hold a password."""
        if any(is_address(word.strip("'\"")) for word in message.split()):
            message = f"a server's address, or a part of one, is out of place. {QUOTE_IT}"
        super().error(message)


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = build_parser()
    arguments = parser.parse_args(argv)
    if arguments.command == "run" and arguments.min_patients is not None and not arguments.all:
        parser.error("--min-patients goes with --all")
    if arguments.command == "labels" and arguments.sider_id and not arguments.import_sider:
        parser.error("--sider-id goes with --import-sider")
    return arguments


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"must be at least {least}")
        return int(text)

    return whole_number


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="dress", description="Find rare side effects of prescription drugs in general-practice records."
    )
    study_help = "the study folder (default: $DRESS_STUDY, else ./data)"
    parser.add_argument("--version", action="version", version=f"dress {__version__}")
    parser.add_argument("--study", type=Path, metavar="DIR", help=study_help)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, study: str = study_help) -> Callable[..., object]:
        sub = commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
        sub.add_argument("--study", type=Path, metavar="DIR", default=argparse.SUPPRESS, help=study)
        return sub.add_argument

    extract_help = "the delivery: a folder, a zip, a DuckDB file or postgresql://user@host/db; the study remembers it"

    command("demo", "make a simulated study, run it and show its leads")

    add = command("run", "bring drugs' leads, signals and reports up to date")
    add("drugs", nargs="*", metavar="DRUG", help="ingredients' names (default: the study's drugs)")
    add("--extract", type=path_or_address, metavar="PATH", help=extract_help)
    add("--all", action="store_true", help="screen every ingredient in the extract")
    add("--min-patients", type=_at_least(1), metavar="N", help="with --all: the least cohort (default: 1000)")
    add("--offline", action="store_true", help="make no request")
    add("--rescrape", action="store_true", help="fetch the drugs' addresses again")
    add("--reread", action="store_true", help="read the database server's tables again")
    add("--json", action="store_true", help="print only what was computed and reused, as JSON")

    add = command("ui", "open the study in the Dagster UI, with its schedule and sensor on")
    add("--port", type=_at_least(1), default=3000, metavar="N", help="on 127.0.0.1 (default: 3000)")
    add("--offline", action="store_true", help="make no request")

    add = command("review", "open the report in a browser, with buttons that save decisions and labels")
    add("drug", nargs="?", metavar="DRUG", help="the drug to start at (default: the list of all)")
    add("--port", type=_at_least(0), default=0, metavar="N", help="on 127.0.0.1 (default: any that is free)")
    add("--no-browser", action="store_true", help="only print the address")

    lead_help = "a code, a branch such as K04%%, or an outcome's name"

    add = command("mark", "record a decision on a lead")
    add("drug", metavar="DRUG", help="an ingredient's name")
    add("code", metavar="CODE", help=lead_help)
    add("status", choices=["dismissed", "watch", "confirmed", "new"], help="the decision; `new` takes it back")
    add("--note", default="", metavar="TEXT", help="why")
    add("--by", default="", metavar="NAME", help="who decided (default: your login name)")

    add = command("cases", "write a lead's cases to a file, which identifies patients")
    add("drug", metavar="DRUG", help="an ingredient's name")
    add("code", metavar="CODE", help=lead_help)
    add("--out", type=Path, required=True, metavar="FILE", help="the CSV file to write")
    add("--window", metavar="DAYS", help="such as 31-180 (default: the lead's own)")

    add = command("event", "show one event across all the study's drugs")
    add("code", metavar="CODE", help=lead_help)

    command("status", "say what is out of date, and why")

    add = command("drugs", "list the products that make a drug, and the near ones that do not")
    add("text", nargs="?", metavar="TEXT", help="an ingredient or a brand (default: list every ingredient)")
    add("--extract", type=path_or_address, metavar="PATH", help=extract_help)

    add = command("labels", "list the labels that a drug gets, and why")
    add("drug", metavar="DRUG", help="an ingredient's name")
    add("--import-sider", type=Path, metavar="DIR", help="add the terms in your SIDER download to the label file")
    add("--model", type=Path, metavar="DIR", help="also suggest codes with the pretrained model in this folder")
    add("--sider-id", metavar="ID", help="the drug's SIDER identifier, where its name does not find it")

    add = command("check", "read a delivery and report what it holds and every problem, without a study")
    add("path", type=path_or_address, metavar="PATH", help="the delivery")

    add = command("simulate", "make a study of simulated data, with its planted truth and label files")
    add("--patients", type=_at_least(1), default=100_000, metavar="N", help="how many (default: 100000)")
    add("--seed", type=_at_least(0), default=0, metavar="S", help="the same seed gives the same data (default: 0)")
    add("--format", choices=["thin", "aurum"], default="thin", help="the delivery's format (default: thin)")
    add("--no-effects", action="store_true", help="plant no side effects")

    add = command("evaluate", "score every method against known side effects")
    add("--truth", required=True, metavar="FILE", help="a CSV of drug,code; `paper` is the paper's 16 pairs")
    add("--extract", type=path_or_address, metavar="PATH", help=extract_help)
    add("--json", action="store_true", help="print the tables as JSON")

    add = command("export", "write results with small counts hidden, fit to leave a secure environment")
    add("drugs", nargs="*", metavar="DRUG", help="ingredients' names (default: the study's drugs)")
    add("--out", type=Path, required=True, metavar="DIR", help="the folder to write")
    add("--min-cell", type=_at_least(1), default=5, metavar="N", help="the least count shown (default: 5)")
    return parser
