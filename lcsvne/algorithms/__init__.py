"""The embedding algorithms, one idea to a file. `registry` puts them together."""
