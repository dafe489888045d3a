"""One run of a model: its options, its chunks, where they run, when it ends, its checkpoint."""
