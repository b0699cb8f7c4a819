"""The debugger: one decision, step by step."""
