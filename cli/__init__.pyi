from .main_job import build as build
from .report.build_result import Build as Build
