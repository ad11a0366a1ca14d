"""What the API answers."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from analysis.proposals.api.bodies import FittingSerializer
from analysis.proposals.assessment.clashes import clashes_seen_by, unchecked_reason
from analysis.proposals.assessment.readiness import readiness_of
from analysis.proposals.assessment.statement import statement_of
from analysis.proposals.inbox import KINDS
from analysis.proposals.models import Concurrence, Proposal
from analysis.proposals.services.correspondence import contact_at, contact_words
from analysis.rf.results import Verdict
from analysis.studies.serializers import ResultSerializer, strings_field
from analysis.studies.survey.api import NearbySerializer
from sites.base.api.serializers import NoticeSerializer, QuickSerializer, input_field, link_field, url_field
from sites.base.jobs.models import Job
from sites.base.mail import Delivery, outcomes_of
from sites.stations.serializers import StationRowSerializer
from sites.stations.services.pairs import ISOLATION_SWEEP


def _text(source: str | None = None, help_text: str | None = None) -> serializers.CharField:
    return serializers.CharField(source=source, allow_blank=True, help_text=help_text)


def _user(source: str) -> serializers.CharField:
    return serializers.CharField(source=f"{source}.username", allow_null=True)


class ProposalSummarySerializer(QuickSerializer):
    id = serializers.IntegerField()
    url = url_field("proposal")
    version = serializers.IntegerField(help_text="The ETag, for If-Match.")
    title = serializers.CharField()
    state = serializers.ChoiceField(Proposal.State.values)
    state_label = serializers.CharField(help_text="The state as people read it: an `installed` removal is Removed.")
    airport = serializers.CharField(source="airport.code")
    licensee = serializers.CharField(source="licensee.name")
    study = link_field("study", allow_null=True, help_text="The latest study. It is replaced when it goes stale.")
    study_id = serializers.IntegerField(allow_null=True)
    study_status = serializers.ChoiceField(Job.Status.choices, source="study.status", allow_null=True)
    verdict = serializers.SerializerMethodField(help_text="Null while the study is pending, failed or stale.")
    created_at = serializers.DateTimeField()
    submitted_at = serializers.DateTimeField(allow_null=True)
    updated_at = serializers.DateTimeField()

    @extend_schema_field(serializers.ChoiceField(get_args(Verdict), allow_null=True))
    def get_verdict(self, proposal: Proposal) -> str | None:
        return None if proposal.study is None or proposal.is_stale else proposal.study.verdict or None


class RevisionSerializer(QuickSerializer):
    number = serializers.IntegerField()
    stations = StationRowSerializer(many=True)
    changed = serializers.SerializerMethodField(help_text="The names of the rows that change a standing station.")
    removals = strings_field()
    fittings = FittingSerializer(many=True)
    notices = NoticeSerializer(many=True)
    note = _text()
    move_across_ft = serializers.FloatField(allow_null=True)
    move_up_ft = serializers.FloatField(allow_null=True)
    least_power_w = serializers.FloatField(allow_null=True)
    study = link_field("study", allow_null=True)
    created_by = _user("created_by")
    created_at = serializers.DateTimeField()

    def get_changed(self, revision: Any) -> list[str]:
        return [row["name"] for row in revision.stations if row["name"] in revision.before]


class FieldDifferenceSerializer(QuickSerializer):
    field = serializers.CharField()
    before = _text("exact_before")
    after = _text("exact_after")


class RevisionChangeSerializer(QuickSerializer):
    station = serializers.CharField()
    change = serializers.ChoiceField(["added", "dropped", "changed"])
    text = serializers.CharField()
    differences = FieldDifferenceSerializer(many=True)


class MovedFindingsSerializer(QuickSerializer):
    conflicts = serializers.IntegerField()
    warnings = serializers.IntegerField()
    worst = strings_field(source="sentences")


class RevisionStepSerializer(QuickSerializer):
    """A revision, with how it differs from the one before."""

    revision = RevisionSerializer()
    changes = RevisionChangeSerializer(many=True)
    came = MovedFindingsSerializer(allow_null=True, help_text="Null unless both revisions' studies are done.")
    went = MovedFindingsSerializer(allow_null=True)
    effect = _text(help_text="What became of the longest disturbed time. Empty if it reads the same.")


class DecisionSerializer(QuickSerializer):
    state = serializers.ChoiceField(Proposal.State.values)
    reason = _text()
    actor = _user("actor")
    at = serializers.DateTimeField()
    study = link_field("study", allow_null=True)


class ConditionSerializer(QuickSerializer):
    id = serializers.IntegerField()
    text = serializers.CharField()


class CommentSerializer(QuickSerializer):
    id = serializers.IntegerField()
    text = serializers.CharField()
    author = serializers.CharField(source="author.username")
    at = serializers.DateTimeField()


class NeighbourAnswerSerializer(QuickSerializer):
    id = serializers.IntegerField()
    licensee = serializers.CharField(source="licensee.name")
    effects = strings_field(help_text="What the pending station means for this licensee's stations.")
    answer = serializers.ChoiceField(Concurrence.Answer.values)
    comment = _text()
    answered_at = serializers.DateTimeField(allow_null=True)
    recorded_by_coordinator = serializers.BooleanField()
    lapsed = serializers.BooleanField(help_text="The latest study no longer affects this licensee.")
    heard = strings_field(help_text="What would be heard at each of those stations.")
    cure = strings_field(help_text="The work that is planned on them, and who pays.")
    asked = serializers.BooleanField(help_text="False until the applicant or a coordinator is ready.")
    due_on = serializers.DateField(allow_null=True)
    standing = serializers.CharField(help_text="Where it stands, in words.")


class ConcurrenceSerializer(NeighbourAnswerSerializer):
    url = url_field("concurrence")
    version = serializers.IntegerField()
    airport = serializers.CharField(source="proposal.airport.code")
    asked_at = serializers.DateTimeField()
    open = serializers.BooleanField(source="is_open")
    reply_to = serializers.SerializerMethodField(help_text="The name and address of the person to write to, if any.")

    def get_reply_to(self, request: Concurrence) -> str:
        contacts, airport_id = self.context.setdefault("contacts", {}), request.proposal.airport_id
        if airport_id not in contacts:
            contacts[airport_id] = contact_at(airport_id)
        return contact_words(contacts[airport_id]) if contacts[airport_id] else ""


class ClashSerializer(QuickSerializer):
    proposal = link_field("proposal", source="other", allow_null=True, help_text="Null where it is a rival's.")
    descriptions = strings_field(source="sentences")


class ApprovabilitySerializer(QuickSerializer):
    blocker = _text(help_text="Why nobody can approve it now. Empty if one can.")
    reason_needed_for = strings_field(source="objections")
    doubt = _text(help_text="Who would have a conflict if the roof reflects. It holds up no approval.")
    notice = _text(help_text="What would need a reason if the airport had `strict_concurrence`.")


class WorkItemSerializer(QuickSerializer):
    action = serializers.CharField(help_text="add, change, remove or fit")
    station = serializers.CharField()
    owner = _text()
    on_neighbour = serializers.BooleanField()
    text = serializers.CharField()
    specification = _text(help_text="The figures that a new radio must meet.")
    payers = strings_field()
    agreed = serializers.BooleanField(allow_null=True, help_text="By its owner. Null for the applicant's own.")


class StatementSerializer(QuickSerializer):
    """The work and who pays, as the page, the PDF and the mail give them."""

    summary = _text("verdict", "The study in a sentence. Empty while `verdict` is null.")
    work = WorkItemSerializer(many=True)
    payers = strings_field(help_text="For the work, and for the conflicts that it leaves.")
    who_pays = serializers.CharField(source="payer_sentence")


class MailOutcomeSerializer(QuickSerializer):
    to = serializers.CharField(source="party")
    subject = serializers.CharField()
    outcome = serializers.ChoiceField(Delivery.Status.values, source="status")
    at = serializers.DateTimeField()


class ProposalSerializer(ProposalSummarySerializer):
    revision = RevisionSerializer(allow_null=True, help_text="The latest. A draft has none.")
    approval = serializers.SerializerMethodField()
    clashes = serializers.SerializerMethodField()
    clashes_unchecked = serializers.SerializerMethodField(help_text="Why `clashes` may be short. Empty if it is whole.")
    concurrences = NeighbourAnswerSerializer(many=True, source="concurrences_with_licensees")
    conditions = ConditionSerializer(many=True, source="standing_conditions")
    decisions = DecisionSerializer(many=True, source="decisions_with_actors")
    asks_neighbours = serializers.BooleanField(help_text="Whether the latest revision is ready for its neighbours.")
    statement = serializers.SerializerMethodField()
    mail = serializers.SerializerMethodField(help_text="What became of each mail about it, the oldest first.")
    page = serializers.SerializerMethodField()

    @extend_schema_field(ApprovabilitySerializer)
    def get_approval(self, proposal: Proposal) -> Any:
        return ApprovabilitySerializer(readiness_of(proposal, by_api=True)).data

    @extend_schema_field(StatementSerializer(allow_null=True))
    def get_statement(self, proposal: Proposal) -> Any:
        return StatementSerializer(statement_of(proposal)).data if proposal.revision_id else None

    @extend_schema_field(MailOutcomeSerializer(many=True))
    def get_mail(self, proposal: Proposal) -> Any:
        return MailOutcomeSerializer(outcomes_of(proposal), many=True).data

    @extend_schema_field(ClashSerializer(many=True))
    def get_clashes(self, proposal: Proposal) -> Any:
        clashes = clashes_seen_by(self.context["request"].user, proposal)
        return ClashSerializer(clashes, many=True, context=self.context).data

    def get_clashes_unchecked(self, proposal: Proposal) -> str:
        return unchecked_reason(proposal)

    def get_page(self, proposal: Proposal) -> str:
        return reverse("proposal", [proposal.pk], request=self.context["request"])


class PrecheckResultSerializer(ResultSerializer):
    summary = serializers.CharField()
    notices = NoticeSerializer(many=True)
    clashes = ClashSerializer(many=True)
    clashes_unchecked = _text()
    nearby = NearbySerializer(many=True)


class WorkingCopySerializer(QuickSerializer):
    """Whatever was sent or typed, unchecked."""

    version = serializers.IntegerField(help_text="The ETag of the copy, which is not the proposal's.")
    contents = serializers.DictField(source="typed")


class MeasurementSerializer(QuickSerializer):
    id = serializers.IntegerField()
    antenna = serializers.CharField()
    other_antenna = serializers.CharField()
    distance_ft = serializers.FloatField(allow_null=True)
    isolation_db = serializers.FloatField(allow_null=True)
    isolation_sweep = input_field(ISOLATION_SWEEP)
    note = _text()


class ChecklistItemSerializer(QuickSerializer):
    key = serializers.CharField()
    station = _text(help_text="Empty for a condition of approval.")
    topic = serializers.CharField()
    question = serializers.CharField()
    facts = serializers.ListField(child=strings_field(), help_text="Pairs of a label and the figure to confirm.")
    strength = serializers.ChoiceField(["essential", "must", "should"])
    section = _text()
    choices = strings_field()
    declared = _text(help_text="The applicant's answer.")
    installer_answer = _text(help_text="It never counts as the coordinator's.")
    answer = _text(help_text="The coordinator's.")


class RemovalTaskSerializer(QuickSerializer):
    id = serializers.IntegerField()
    url = url_field("removal-task")
    proposal = link_field("proposal")
    station = serializers.CharField(source="station.name")
    text = serializers.CharField()
    created_at = serializers.DateTimeField()
    done = serializers.BooleanField(source="is_done")


class InboxItemSerializer(QuickSerializer):
    kind = serializers.ChoiceField(list(KINDS))
    title = serializers.CharField()
    detail = serializers.CharField()
    airport = _text()
    since = serializers.DateTimeField()
    page = serializers.SerializerMethodField()

    def get_page(self, item: Any) -> str:
        return str(self.context["request"].build_absolute_uri(item.path))
