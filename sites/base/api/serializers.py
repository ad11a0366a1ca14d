import math
from collections.abc import Mapping
from typing import Any

from django.db import models
from rest_framework import serializers


class FiniteFloatField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(value):
            self.fail("invalid")
        return value


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not know: a misspelt one must not be dropped in silence."""

    def to_internal_value(self, data: Any) -> Any:
        unknown = [key for key in data if key not in self.fields] if isinstance(data, Mapping) else []
        errors: dict[str, Any] = {key: ["There is no such field."] for key in unknown}
        try:
            value = super().to_internal_value(data)
        except serializers.ValidationError as error:
            raise serializers.ValidationError(serializers.as_serializer_error(error) | errors) from None
        if errors:
            raise serializers.ValidationError(errors)
        return value


class StrictModelSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: FiniteFloatField,
    }


class ErrorDetailSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        # `fields` is an attribute of every serializer, so it cannot be declared like the others.
        return super().get_fields() | {
            "fields": serializers.DictField(child=serializers.ListField(child=serializers.CharField()))
        }


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorDetailSerializer()
