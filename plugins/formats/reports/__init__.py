"""Writers that present a plan to people: workbook, CSV, GeoJSON, GPX, pictures, the report and drivers' pages."""

from .csv_visits import CsvVisits
from .driver_pages import DriverPages
from .geojson import GeoJson
from .gpx import Gpx
from .picture import Picture
from .report import Report
from .workbook import PlanWorkbook

COMPONENTS = (PlanWorkbook, CsvVisits, GeoJson, Picture, Report, DriverPages, Gpx)
