"""Practice: steps of an explanation as tasks, their marking, and exercises made for them."""
