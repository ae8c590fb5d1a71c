"""Geodesy: datum, distances, contours and keyholes."""
