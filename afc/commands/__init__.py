"""The subcommands of `afc`. One that needs the database imports its models only after `afc.startup` has run."""
