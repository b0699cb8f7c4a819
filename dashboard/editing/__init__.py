"""The Scenario view's changes to a design, apart from how they are shown."""
