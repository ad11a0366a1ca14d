"""What is printed: a study's PDF report, and the labels of a station."""
