"""The discrete-event kernel: one history at a time, one event at a time, for any model."""
