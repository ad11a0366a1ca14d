"""`afc replay STUDY` runs a stored study again from its snapshot, and says whether the result is the same."""

from argparse import ArgumentParser, Namespace

from afc.startup import open_database
from sites.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", type=int, help="its number, as in its page's address")


def run(args: Namespace) -> int:
    open_database()
    from analysis.rf.study import ENGINE_VERSION
    from analysis.studies.models import Study
    from analysis.upkeep.replay import differences_on_replay

    study = Study.objects.filter(pk=args.study, status=Study.Status.DONE).first()
    if study is None:
        raise InputError(f"There is no finished study numbered {args.study}.")
    differences = differences_on_replay(study)
    print(f"{study} was made by engine {study.detail.engine_version}, and run again by {ENGINE_VERSION}.")
    count = study.conflict_count + study.warning_count
    print("\n".join(differences) or f"The verdict, the rule results and all {count:,} findings are the same.")
    return 0
