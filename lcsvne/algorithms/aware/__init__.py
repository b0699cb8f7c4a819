"""Failure-aware sharing: one search for FA, FA-Link, FA-Risk and Unprotected, and the exact model.

`search` runs the stages, a file each: `threats`, `market` and `placement`, and for each `attempt`
`routing` and `recovery`.
An *option* is a place in one node's list of candidates.
"""
