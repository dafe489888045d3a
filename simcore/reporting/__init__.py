"""Results and models for readers: tables, plots, diagrams and the report."""
