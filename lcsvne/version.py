"""The release, for the package and for the files that name what made them."""

__version__ = "0.2.0"
