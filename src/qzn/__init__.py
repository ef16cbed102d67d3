"""Decisions from assessments that carry their own reliability."""
