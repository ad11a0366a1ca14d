"""The §1.1 site survey of a station in a study."""
