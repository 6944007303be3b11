"""A count as a job: its options, its result, its trials, and where they run."""
