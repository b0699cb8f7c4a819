"""The Compare view: sweeps over algorithms, loads and seeds."""
