"""Figures of Velia's runs and studies. `velia plot` starts at `command.main`."""
