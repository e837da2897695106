"""Trains the teacher's heads."""
