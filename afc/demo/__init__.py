"""Made-up data to try AFC with."""
