"""The same table as CSV, between tabs."""

from .csv import CsvWriter


class TsvWriter(CsvWriter):
    endings = (".tsv",)
    delimiter = "\t"


WRITER = TsvWriter
