"""What people read first: the home page, the search box and an airport's dashboard."""
