"""Files on proposals, stations, inspections and interference reports."""
