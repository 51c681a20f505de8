"""Many instances, algorithms and seeds, gathered into one table that can be resumed."""
