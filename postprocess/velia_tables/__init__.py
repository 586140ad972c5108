"""Turns workbooks and MAT-files into text for `velia analyse`."""
