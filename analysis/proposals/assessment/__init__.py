"""What a decision rests on: the pre-check, clashes, readiness, accepted findings and the revisions' history."""
