"""The pages for roofs and gates, and for importing them."""
