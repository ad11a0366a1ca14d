"""Installation rule results, one line for each rule and result, the gravest first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analysis.rf.results import Check
from analysis.rf.rules import RULES_BY_ID, is_must

STATIONS_SHOWN = 12
# By gravity: the words of the badge, and its tone.
_GRADES = {
    "must": ("Required, not met", "bad"),
    "fail": ("Not met", "warn"),
    "advice": ("Advice", "busy"),
    "not_stated": ("Not stated", ""),
    "pass": ("Met", "good"),
    "not_applicable": ("Does not apply", ""),
}


@dataclass(frozen=True)
class RuleLine:
    """The stations that got one result for one rule."""

    grade: str
    title: str
    section: str
    checks: Sequence[Check]

    @property
    def badge(self) -> str:
        return _GRADES[self.grade][0]

    @property
    def tone(self) -> str:
        return _GRADES[self.grade][1]

    @property
    def shown(self) -> Sequence[Check]:
        return self.checks[:STATIONS_SHOWN]

    @property
    def rest(self) -> str:
        return ", ".join(check.station for check in self.checks[STATIONS_SHOWN:])


@dataclass(frozen=True)
class ChecksView:
    """A study's rule results, as templates/analysis/studies/rules/checks.html shows them."""

    lines: Sequence[RuleLine]

    def of_grade(self, *grades: str) -> list[RuleLine]:
        return [line for line in self.lines if line.grade in grades]

    @property
    def pressing(self) -> list[RuleLine]:
        return self.of_grade("must", "fail", "advice")

    @property
    def not_stated(self) -> list[RuleLine]:
        return self.of_grade("not_stated")

    @property
    def required_not_stated(self) -> list[RuleLine]:
        return [line for line in self.not_stated if is_must(line.checks[0])]

    @property
    def met(self) -> list[RuleLine]:
        return self.of_grade("pass")


def checks_view(checks: Iterable[Check]) -> ChecksView:
    grouped: dict[tuple[str, str], list[Check]] = {}
    for check in checks:
        grouped.setdefault((check.rule, check.result), []).append(check)
    lines = [_line(rule_id, result, alike) for (rule_id, result), alike in grouped.items()]
    return ChecksView(sorted(lines, key=lambda line: (list(_GRADES).index(line.grade), -len(line.checks))))


def _line(rule_id: str, result: str, checks: Sequence[Check]) -> RuleLine:
    """A rule that this release does not know is taken as a must, as the verdict takes it."""
    rule = RULES_BY_ID.get(rule_id)
    grade = "must" if result == "fail" and is_must(checks[0]) else result
    return RuleLine(grade, rule.title if rule else rule_id, rule.section if rule else "", checks)
