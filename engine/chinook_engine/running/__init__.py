"""What every tool runs on: jobs, workflows, the registry, replay and staleness."""
