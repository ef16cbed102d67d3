"""Scores estimated from circuits."""
