class StudyError(ValueError):
    """A study cannot be made. The message says why, in words for the user."""
