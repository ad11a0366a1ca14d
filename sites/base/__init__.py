"""What every subject builds on: values, forms, API conventions, jobs and mail. It imports no subject."""
