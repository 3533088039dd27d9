"""Run the pipeline's batches on a Dask cluster. This needs the extra `dask`."""
