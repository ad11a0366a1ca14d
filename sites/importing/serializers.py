"""An import's options and report in the API."""

from typing import Any

from django.http import QueryDict
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from sites.base.api.serializers import StrictSerializer, url_field
from sites.base.jobs.models import Job
from sites.importing.models import Import
from sites.importing.plan import ACTIONS
from sites.importing.plan.left_out import MAX_CELL_LENGTH
from sites.importing.report import public_report
from sites.tables.columns import DATE_ORDERS, DECIMAL_MARKS
from sites.tables.table import COVERAGE_FROM_USE, OTHER_COLUMNS, REMOVED, SHARED_ANTENNAS, SOURCE_NAMES


class AnswerMap(serializers.DictField):
    """In a multipart body, each entry is a part of its own, like columns.Mast."""

    child = serializers.CharField(max_length=200, allow_blank=True)

    def to_internal_value(self, data: Any) -> dict[str, str]:
        answers: dict[str, str] = super().to_internal_value(data)
        if len(answers) > 5000 or any(len(key) > 200 or "\0" in key for key in answers):
            raise serializers.ValidationError("Give at most 5,000 names, each of at most 200 printable characters.")
        return answers


@extend_schema_field(
    {
        "type": "object",
        "additionalProperties": {"type": "object", "additionalProperties": {"type": "string", "nullable": True}},
    }
)
class Corrections(serializers.DictField):
    """By row and then by column. In a multipart body, each cell is a part of its own, like corrections.19.Long."""

    child = serializers.DictField(
        child=serializers.CharField(max_length=MAX_CELL_LENGTH, allow_blank=True, allow_null=True)
    )

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        rows: dict[str, Any] = super().to_internal_value(data)
        names = [name for number, cells in rows.items() for name in (number, *cells)]
        if len(names) > 10_000 or any(len(name) > 200 or "\0" in name for name in names):
            raise serializers.ValidationError(
                "Give at most 10,000 rows and cells, with names of at most 200 characters."
            )
        return rows


class ImportOptionsSerializer(StrictSerializer):
    airport = serializers.CharField(
        required=False, allow_blank=True, max_length=10, help_text="For rows that name none. Others' rows are left out."
    )
    columns = AnswerMap(required=False, help_text='A header, or "#3", to "field", "field:unit", "keep" or "ignore".')
    licensees = AnswerMap(
        required=False, help_text="A name in the table to the name to use; itself for a new licensee."
    )
    corrections = Corrections(
        required=False,
        help_text='Like {"19": {"Long": "-87.91"}}. Null takes one back; {} only shows the row\'s cells.',
    )
    dismissed = AnswerMap(required=False, help_text="A bad row's number to why it is no station.")
    confirmed = AnswerMap(
        required=False, help_text="A row's number to its doubts' confirmations, like \"power_w=2000\"."
    )
    use_remembered = serializers.BooleanField(
        required=False,
        help_text="With the upload: false leaves out the answers that this sheet was last imported with.",
    )
    sheet = serializers.CharField(required=False, allow_blank=True, max_length=200, trim_whitespace=False)
    encoding = serializers.CharField(required=False, allow_blank=True, max_length=30)
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), required=False)
    dates = serializers.ChoiceField(list(DATE_ORDERS), required=False)
    struck_rows = serializers.ChoiceField(REMOVED, required=False, help_text="A workbook's struck-out rows.")
    hidden_rows = serializers.ChoiceField(REMOVED, required=False, help_text="A workbook's hidden or filtered rows.")
    struck_cells = serializers.ChoiceField(REMOVED, required=False, help_text="Struck-out cells in its other rows.")
    other_columns = serializers.ChoiceField(OTHER_COLUMNS, required=False, help_text="Those that suggest no field.")
    removed = serializers.ChoiceField(REMOVED, required=False, help_text="Rows that say that their station is gone.")
    coverage_from_use = serializers.ChoiceField(
        COVERAGE_FROM_USE, required=False, help_text='Whether a use like "Ramp" sets the coverage.'
    )
    shared_antennas = serializers.ChoiceField(
        SHARED_ANTENNAS, required=False, help_text="Rows whose notes speak of a shared antenna."
    )


class ImportUploadSerializer(ImportOptionsSerializer):
    file = serializers.FileField(required=False, help_text="In a multipart body. Give this or text.")
    text = serializers.CharField(required=False, trim_whitespace=False, help_text="The table as CSV or TSV text.")

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, QueryDict):
            return super().to_internal_value(data)
        plain: dict[str, Any] = {}
        for key, value in data.items():
            name, dot, entry = key.partition(".")
            if dot and name in ("columns", "licensees", "dismissed", "confirmed") and name not in data:
                plain.setdefault(name, {})[entry] = value
            elif dot and name == "corrections" and name not in data:
                number, _, column = entry.partition(".")
                plain.setdefault(name, {}).setdefault(number, {})[column] = value
            else:
                plain[key] = value
        return super().to_internal_value(plain)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("file" in attrs) == ("text" in attrs):
            raise serializers.ValidationError({"file": "Give a file or text, and not both."})
        for number, texts in attrs.get("corrections", {}).items():
            attrs["corrections"][number] = {column: text for column, text in texts.items() if text is not None}
        return attrs


class ImportApplySerializer(StrictSerializer):
    leave_out_bad_rows = serializers.BooleanField(default=False)
    reason = serializers.CharField(default="", allow_blank=True, max_length=500, help_text="For the record.")


class ImportCountsSerializer(serializers.Serializer[Any]):
    created = serializers.IntegerField()
    changed = serializers.IntegerField()
    proposed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    bad_rows = serializers.IntegerField()
    set_aside = serializers.IntegerField()
    other_airports = serializers.IntegerField()
    notices = serializers.IntegerField()
    doubts = serializers.IntegerField(required=False, help_text="Unusual figures that are not confirmed.")
    listings = serializers.IntegerField(required=False, help_text="Of a public list: entries that are new or differ.")
    gone = serializers.IntegerField(required=False, help_text="Entries that an earlier file had. Nothing is removed.")
    to_check = serializers.IntegerField(required=False, help_text="Other entries that go on the to-do list.")


class ImportQuestionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text='The option that answers it; "#3" goes in columns, "licensee" in licensees.')
    subject = serializers.CharField(help_text="The column's header, or the licensee's name in the table.")
    text = serializers.CharField()
    choices = serializers.ListField(child=serializers.CharField(), help_text="Likely answers.")


class ImportColumnSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    header = serializers.CharField()
    field = serializers.CharField(help_text="Empty if the column is not read.")
    unit = serializers.CharField()
    unrecognised = serializers.BooleanField()
    kept = serializers.BooleanField(required=False, help_text="It is no field, and stays with each station as text.")
    notation = serializers.CharField(required=False, help_text='Like "height_ft:m-amsl", if its figures are converted.')
    samples = serializers.ListField(child=serializers.CharField())


class ImportAirportSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    name = serializers.CharField()
    new = serializers.BooleanField(help_text="The import adds it.")


class ImportProposalSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    page = serializers.CharField()


class ImportChangeSerializer(serializers.Serializer[Any]):
    column = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class ImportRowSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField()
    airport = serializers.CharField()
    name = serializers.CharField()
    action = serializers.CharField(help_text=f"One of: {', '.join(ACTIONS)}.")
    frequency_mhz = serializers.CharField()
    licensee = serializers.CharField()
    power_w = serializers.FloatField(allow_null=True)
    height_ft = serializers.FloatField(allow_null=True)
    located = serializers.BooleanField()
    rough = serializers.BooleanField(default=False, help_text="It is placed only by its gate or roof.")
    changes = ImportChangeSerializer(many=True)


class ImportRemarkSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    message = serializers.CharField()


class ImportFollowUpSerializer(serializers.Serializer[Any]):
    airport = serializers.CharField()
    name = serializers.CharField()
    task = serializers.CharField(help_text="As a listing's.")
    detail = serializers.CharField()


class ImportSpellingSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    rows = serializers.IntegerField()
    answer = serializers.CharField(help_text="The licensee that it was said to stand for, or empty.")
    likely = serializers.ListField(
        child=serializers.CharField(), help_text="Names that it resembles or may abbreviate."
    )
    needed = serializers.BooleanField(help_text="It is among the questions.")


class CauseSerializer(serializers.Serializer[Any]):
    column = serializers.CharField()
    message = serializers.CharField()


class ImportDoubtSerializer(CauseSerializer):
    confirmation = serializers.CharField(help_text="Send it in confirmed. Several are parted by semicolons.")
    confirmed = serializers.BooleanField()


class ImportCellSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    header = serializers.CharField()
    field = serializers.CharField()
    original = serializers.CharField(help_text="As the file has it.")
    text = serializers.CharField(allow_null=True, help_text="Its correction.")
    fix = serializers.CharField(allow_null=True, help_text="A likely correction, such as a lost minus sign.")


class ImportOpenRowSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField()
    name = serializers.CharField()
    causes = CauseSerializer(many=True, help_text="Its errors.")
    doubts = ImportDoubtSerializer(many=True, help_text="Its unusual figures.")
    dismissed = serializers.CharField(help_text="Why it is set aside, or empty.")
    cells = ImportCellSerializer(many=True)


class ImportRememberedSerializer(serializers.Serializer[Any]):
    file_name = serializers.CharField()
    saved_on = serializers.DateField()
    options = ImportOptionsSerializer(help_text="Those that were taken from it.")


class ImportWorklistSerializer(serializers.Serializer[Any]):
    open = serializers.IntegerField(help_text="Rows that go on it, or change there.")
    imported = serializers.IntegerField(help_text="Rows on it that this table brings in.")
    dismissed = serializers.IntegerField()


class ImportReportSerializer(serializers.Serializer[Any]):
    """The schema of a report. Its lists are stored in this shape, and are sent as they are."""

    kind = serializers.ChoiceField(list(SOURCE_NAMES))
    outdated = serializers.BooleanField(help_text="Applying found the inventory changed, wrote nothing and made this.")
    questions = ImportQuestionSerializer(many=True)
    suggestions = ImportQuestionSerializer(many=True, help_text="Questions that may be left open.")
    columns = ImportColumnSerializer(many=True)
    airports = ImportAirportSerializer(many=True)
    new_licensees = serializers.ListField(child=serializers.CharField())
    proposals = ImportProposalSerializer(many=True)
    spellings = ImportSpellingSerializer(many=True, help_text="The table's licensees that are not on file.")
    remembered = ImportRememberedSerializer(allow_null=True, help_text="The earlier import whose answers were taken.")
    worklist = ImportWorklistSerializer(allow_null=True, help_text="What it does to the worklist of left-out rows.")
    rows = ImportRowSerializer(many=True)
    open_rows = ImportOpenRowSerializer(many=True, required=False, help_text="The cells of bad and corrected rows.")
    follow_ups = ImportFollowUpSerializer(many=True, required=False, help_text="What goes on the to-do list.")
    bad_cells = ImportRemarkSerializer(many=True)
    notices = ImportRemarkSerializer(many=True)
    set_aside = ImportRemarkSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        # `errors` is an attribute of every serializer, so it cannot be declared under its own name.
        fields = super().get_fields()
        fields["errors"] = fields.pop("bad_cells")
        return fields


class ImportBriefSerializer(serializers.ModelSerializer[Import]):
    url = url_field("import")
    status = serializers.ChoiceField(Job.Status.choices, help_text="Of its latest step.")
    stage = serializers.CharField(help_text="reading, questions, preview, applying, applied or failed.")
    counts = serializers.SerializerMethodField()

    class Meta:
        model = Import
        fields: tuple[str, ...] = (
            *("id", "url", "version", "file_name", "size_bytes", "created_at", "applied_at"),
            *("status", "stage", "progress", "error", "counts"),
        )
        read_only_fields = fields

    @extend_schema_field(ImportCountsSerializer(allow_null=True))
    def get_counts(self, job: Import) -> dict[str, Any] | None:
        return job.counts if job.status == Import.Status.DONE else None


class ImportSerializer(ImportBriefSerializer):
    options = ImportOptionsSerializer()
    report = serializers.SerializerMethodField()

    class Meta(ImportBriefSerializer.Meta):
        fields = (*ImportBriefSerializer.Meta.fields, "options", "report")

    @extend_schema_field(ImportReportSerializer(allow_null=True))
    def get_report(self, job: Import) -> dict[str, Any] | None:
        return public_report(job.summary, job.entries) if job.status == Import.Status.DONE else None
