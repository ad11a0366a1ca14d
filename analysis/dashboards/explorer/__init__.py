"""The linked views of a study: map, isolation matrix, spectrum and findings table."""
