"""Reports of interference that someone has heard, and the search for the culprit."""
