"""A study, its snapshot and its stored findings."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from analysis.rf import results
from analysis.rf.inputs import Snapshot
from analysis.rf.serial import snapshot_from_json
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.memory import input_key, once_done
from analysis.studies.packing import pack_snapshot, unpack_snapshot
from sites.audit.log import log
from sites.base.jobs.models import Job
from sites.base.json_codec import LargeJSONField
from sites.base.memory import ROW_BYTES, keep, kept
from sites.base.prepared import PreparedManager, PreparedQuerySet
from sites.models import Airport
from sites.people.access import Viewer, access_of


class StudyQuerySet(PreparedQuerySet["Study"]):
    def visible_to(self, user: Viewer) -> Self:
        """A licensee finds its own proposals' studies here, and is shown them as `Disclosure` allows."""
        return self.filter(access_of(user).scope(airport="airport", licensee="proposal__licensee"))

    def of_whole_airports(self) -> Self:
        return self.filter(proposal=None)

    def done(self) -> Self:
        return self.filter(status=Job.Status.DONE)


class Study(Job):
    """A study of a proposal's revision, or with neither, of the whole airport."""

    runner = "analysis.studies.tasks"

    airport = models.ForeignKey(Airport, models.PROTECT, related_name="studies")
    proposal = models.ForeignKey("analysis.Proposal", models.PROTECT, null=True, related_name="studies")
    revision = models.ForeignKey("analysis.Revision", models.PROTECT, null=True, related_name="studies")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    inventory_version = models.PositiveIntegerField()

    # Empty until the study is done, so that no other state can read as clear.
    verdict = models.CharField(max_length=10, blank=True)
    complete = models.BooleanField(default=False)
    conflict_count = models.PositiveIntegerField(default=0)
    conflicts_cut = models.BooleanField(default=False)  # a list was cut among its conflicts, so there may be more
    warning_count = models.PositiveIntegerField(default=0)
    failed_check_count = models.PositiveIntegerField(default=0)
    worst_shortfall_db = models.FloatField(null=True)
    worst_excess_db = models.FloatField(null=True)  # of a conflict
    longest_s_per_hour = models.FloatField(null=True)  # that a receiver is disturbed; None from engine 1.0
    summary = models.TextField(blank=True)  # the verdict in one sentence

    objects = StudyQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "studies"
        indexes = [models.Index(fields=["airport", "proposal", "-id"])]
        constraints = [
            models.CheckConstraint(name="only_a_done_study_has_a_verdict", condition=Q(verdict="") | Q(status="done"))
        ]

    def __str__(self) -> str:
        return f"Study {self.pk} of {self.airport}"

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    def note_ended(self) -> None:
        """Log `study.done` or `study.failed`, for the same readers as the study has."""
        counts = {"conflict_count": self.conflict_count, "warning_count": self.warning_count}
        result = {"verdict": self.verdict, "complete": self.complete, **counts}
        log(
            None,
            f"study.{self.status}",
            self,
            airport_id=self.airport_id,
            licensee_id=self.proposal.licensee_id if self.proposal else None,
            after={"proposal_id": self.proposal_id, **(result if self.is_done else {})},
        )

    @property
    def is_done(self) -> bool:
        return self.status == self.Status.DONE

    @property
    def finding_count(self) -> int:
        return self.conflict_count + self.warning_count

    @property
    def is_stale(self) -> bool:
        return self.inventory_version != self.airport.inventory_version

    @property
    def what_changed(self) -> str:
        """Why a stale study is stale. The upgrade from engine 1.0, which counted no time, made all its studies so."""
        return "AFC's method" if self.is_done and self.longest_s_per_hour is None else "The airport"

    @cached_property
    def snapshot(self) -> Snapshot:
        def read() -> Snapshot:
            packed, plain = StudyDetail.objects.values_list("packed_snapshot", "snapshot").get(study=self)
            return unpack_snapshot(packed) if packed else snapshot_from_json(plain)

        return kept((Snapshot, input_key(self)), read, _size_bytes)

    def store_snapshot(self, snapshot: Snapshot) -> None:
        """Store a new study's input. This process then has no need to read it back."""
        packed = pack_snapshot(snapshot)
        StudyDetail.objects.create(study=self, snapshot={}, packed_snapshot=packed, engine_version=ENGINE_VERSION)
        keep((Snapshot, input_key(self)), snapshot, _size_bytes(snapshot))

    @property
    def engine_version(self) -> str:
        return _short_parts(self)[0]

    @property
    def outcome(self) -> Mapping[str, Any]:
        """The result's short lists: see analysis.studies.results.storage."""
        return _short_parts(self)[1]


def _size_bytes(snapshot: Snapshot) -> int:
    return ROW_BYTES * (10 + len(snapshot.stations) + len(snapshot.pairs) + len(snapshot.elsewhere) // 4)


@once_done(lambda parts: 2 + len(parts[1].get("receivers", ())) // 2)
def _short_parts(study: Study) -> tuple[str, dict[str, Any]]:
    return StudyDetail.objects.values_list("engine_version", "outcome").get(study=study)


class StudyDetail(models.Model):
    """The bulky parts, apart so that lists of studies stay light."""

    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="detail")
    snapshot = LargeJSONField()  # empty where there is a packed one
    packed_snapshot = models.BinaryField(null=True)
    engine_version = models.CharField(max_length=20)
    outcome = LargeJSONField(default=dict)
    packed_checks = models.BinaryField(default=b"")
    packed_cleared = models.BinaryField(default=b"")

    objects = PreparedManager["StudyDetail"]()

    def __str__(self) -> str:
        return str(self.study)


class FindingQuerySet(PreparedQuerySet["Finding"]):
    def visible_to(self, user: Viewer) -> Self:
        return self.filter(access_of(user).scope(airport="study__airport", licensee="study__proposal__licensee"))

    def conflicts(self) -> Self:
        return self.filter(severity="conflict")

    def caused_by(self, station_names: Iterable[Any]) -> Self:
        return self.filter(_from_any(station_names))

    def involving(self, station_names: Iterable[Any]) -> Self:
        return self.filter(Q(victim__in=station_names) | _from_any(station_names))


def _from_any(names: Iterable[Any]) -> Q:
    return Q(source_1__in=names) | Q(source_2__in=names) | Q(source_3__in=names)


class Finding(models.Model):
    """A finding's figures, to filter, sort and count by. Its budget and notes are in a BudgetPack."""

    class Change(models.TextChoices):
        """How a conflict compares with the airport's study before."""

        NEW = "new"
        WORSE = "worse"

    # Its BudgetPack, which is written and deleted with it, holds the study. A check of each row would double the write.
    study = models.ForeignKey(Study, models.CASCADE, related_name="findings", db_index=False, db_constraint=False)
    rank = models.PositiveIntegerField()  # 1 is the worst
    key = models.CharField(max_length=16)  # the same for this finding in every study
    mechanism = models.CharField(max_length=20)
    severity = models.CharField(max_length=10)
    change = models.CharField(max_length=5, choices=Change, blank=True)
    # Longer than a station may be named, since a snapshot can add words to a name.
    victim = models.CharField(max_length=200)
    source_1 = models.CharField(max_length=200)
    source_2 = models.CharField(max_length=200, blank=True)
    source_3 = models.CharField(max_length=200, blank=True)
    coefficient_1 = models.SmallIntegerField()
    coefficient_2 = models.SmallIntegerField()
    coefficient_3 = models.SmallIntegerField()
    host = models.CharField(max_length=200, blank=True)
    order = models.SmallIntegerField()
    frequency_hz = models.BigIntegerField()
    level_dbm = models.FloatField(null=True)
    limit_dbm = models.FloatField(null=True)
    shortfall_db = models.FloatField(null=True)
    excess_db = models.FloatField(null=True)
    probability = models.FloatField()
    responsible = models.TextField(blank=True)  # one licensee to a line

    objects = FindingQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "rank"], name="one_finding_of_a_rank")]

    def __str__(self) -> str:
        return f"{self.mechanism} at {self.victim}"

    def as_result(self, **packed: Any) -> results.Finding:
        """Without its budget and notes, unless analysis.studies.results.storage.load_findings gives them."""
        names = self.source_1, self.source_2, self.source_3
        coefficients = self.coefficient_1, self.coefficient_2, self.coefficient_3
        return results.Finding(
            mechanism=self.mechanism,  # type: ignore[arg-type]
            severity=self.severity,  # type: ignore[arg-type]
            victim=self.victim,
            sources=tuple(map(results.Source, filter(None, names), coefficients)),
            order=self.order,
            frequency_hz=self.frequency_hz,
            level_dbm=self.level_dbm,
            limit_dbm=self.limit_dbm,
            shortfall_db=self.shortfall_db,
            excess_db=self.excess_db,
            probability=self.probability,
            responsible=tuple(filter(None, self.responsible.split("\n"))),
            host=self.host,
            **packed,
        )


class BudgetPack(models.Model):
    """The budgets and notes of a run of findings, compressed together: they repeat the same few paths."""

    FINDINGS = 100  # pack 0 holds ranks 1 to 100

    study = models.ForeignKey(Study, models.CASCADE, related_name="budget_packs", db_index=False)
    number = models.PositiveIntegerField()
    packed = models.BinaryField()

    objects = PreparedManager["BudgetPack"]()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_budget_pack_of_a_number")]

    def __str__(self) -> str:
        return f"Budgets {self.number} of study {self.study_id}"
