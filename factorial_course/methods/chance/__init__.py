"""Telling structure from noise."""
