"""Generated scenarios: the paper's workload, real backbones and small examples."""
