"""Writers that present a plan to people: workbook, CSV, GeoJSON, pictures and the HTML report."""

from .csv_visits import CsvVisits
from .geojson import GeoJson
from .picture import Picture
from .report import Report
from .workbook import PlanWorkbook

COMPONENTS = (PlanWorkbook, CsvVisits, GeoJson, Picture, Report)
