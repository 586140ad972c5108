"""Turns workbooks, MAT-files and Tracker's files into text for `velia analyse`."""
