"""Annotated Docs in the output formats."""
