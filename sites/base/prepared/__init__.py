"""Prepared queries. Django takes several times longer to build a page's SQL than the database does to run it."""

from sites.base.prepared.arguments import fixed
from sites.base.prepared.querysets import PreparedManager, PreparedQuerySet, prepare_managers

__all__ = ["PreparedManager", "PreparedQuerySet", "fixed", "prepare_managers"]
