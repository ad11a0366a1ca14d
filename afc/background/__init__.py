"""What runs beside the web server: workers and the sweeper."""
