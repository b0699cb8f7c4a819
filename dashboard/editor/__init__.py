"""The Scenario view: opening and editing a network, its workload and its requests."""
