"""What a worker does with a search for the best channel."""

from typing import Any

from analysis.planning.models import ChannelSearch
from analysis.planning.running import Outcome, inputs_of, margin_to_json, store
from analysis.rf.errors import StudyError
from analysis.rf.planning.best_channel import RankedChannel, rank_channels
from analysis.rf.planning.margins import as_sole_proposal
from analysis.studies.display.wording import verdict_sentence
from sites.base.jobs.running import Progress
from sites.base.values import format_channel
from sites.errors import InputError

__all__ = ["compute", "store"]


def compute(search: ChannelSearch, progress: Progress) -> Outcome:
    version, snapshot, station = inputs_of(search)
    try:
        ranking = rank_channels(snapshot, station, narrow=search.narrow, progress=progress)
    except StudyError as error:
        raise InputError(str(error)) from error
    result = {
        "best": _channel_to_json(ranking.best) if ranking.best else None,
        "study_summary": verdict_sentence(as_sole_proposal(snapshot, station), ranking.study) if ranking.study else "",
        "clear_count": sum(channel.margin.clear for channel in ranking.channels),
        "complete": ranking.complete,
        "notes": ranking.notes,
        "channels": [_channel_to_json(channel) for channel in ranking.channels],
    }
    return Outcome(version, result)


def _channel_to_json(channel: RankedChannel) -> dict[str, Any]:
    return {
        "rank": channel.rank,
        "frequency_mhz": format_channel((channel.frequency_hz, channel.spacing_hz)),
        "frequency_hz": channel.frequency_hz,
        "spacing_hz": channel.spacing_hz,
        "clear": channel.margin.clear,
        **margin_to_json(channel.margin),
        "restriction": channel.restriction,
    }
