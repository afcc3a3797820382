"""Codes from papers. Each has dependent rows, so its k is above n - m."""

from collections.abc import Iterator

from ldpcforge.design.catalogue.entry import CatalogueEntry, stored_code


def entries() -> Iterator[CatalogueEntry]:
    yield stored_code("wdy-8000", n=8000, k=3601, source="Wang, Draper and Yedidia, code 1")
    yield stored_code("wdy-24000", n=24000, k=8001, source="Wang, Draper and Yedidia, code 2")
    yield stored_code("tanner-155", n=155, k=64, source="Tanner's (155, 64) code")
