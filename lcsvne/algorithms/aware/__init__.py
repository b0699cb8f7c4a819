"""Failure-aware sharing: one search for FA, FA-Link, FA-Risk and Unprotected, and the exact model.

`search` lists the `threats` to each candidate, prices the candidates in a `cost_table`, and chooses
a `placement` of the working nodes. An `attempt` then gives it working paths (`routing`), and
backups and a `recovery` from each risk. `trials` repeats that until one succeeds.
Where links have limits on delay, all of these ask `timing`.

An *option* is an index into one node's list of candidates.
"""
