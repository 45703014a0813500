"""Routeloom's own documents: problems and plans as JSON."""

from .formats import JsonPlanReader, JsonReader, JsonWriter

COMPONENTS = (JsonReader, JsonPlanReader, JsonWriter)
