"""Every model of this app; each lives with its subject."""

__all__ = [
    *("Study", "StudyDetail", "Finding", "BudgetPack", "Proposal", "Revision", "RemedySearch", "ChannelSearch"),
    *("SpotSearch", "InterferenceReport", "ReportedStudy", "StudyRound", "RoundTurn"),
]
