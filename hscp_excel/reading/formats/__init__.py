"""One reader for each kind of saved file. Each gives plain grids, within the limits on size."""
