"""Reads Docs into one record, supplies the layers that a task needs, and writes them back."""
