"""Reading and writing scenarios, decision logs and networkx graphs."""
