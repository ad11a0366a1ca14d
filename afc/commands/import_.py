"""`afc import`: preview a table against the database, and with --apply write it."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from afc.startup import open_database
from sites.tables.command_line import add_table_arguments, answer_pair, answers_from, read_file


def add_arguments(parser: ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("--apply", action="store_true", help="write it; without this, only show what would be done")
    parser.add_argument("--leave-out-bad-rows", action="store_true", help="import the rest of a table that has errors")
    parser.add_argument(
        "--licensee",
        action="append",
        default=[],
        metavar="NAME=NAME",
        help="the licensee that a name in the table stands for, or the same name again for a new one",
    )
    parser.add_argument("--user", default="", metavar="USERNAME", help="import as this coordinator, on the record")
    parser.add_argument("--reason", default="", help="a note for the record")
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(args: Namespace) -> int:
    data = read_file(args.file)
    licensees = dict(answer_pair(text, "NAME=NAME") for text in args.licensee)
    options = asdict(answers_from(args)) | {"airport": args.airport, "licensees": licensees}
    open_database()
    from sites.importing.command import import_file

    import_file(data, options, args)
    return 0
