"""Executors: where the runs of a study or benchmark happen, in this process, in others, or on a Dask cluster."""
