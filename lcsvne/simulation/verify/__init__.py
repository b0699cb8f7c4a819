"""The independent check of the guarantee, from a scenario and a decision log alone.

It takes the order of events from the simulator's schedule, and reads a line as a plug-in's answer
is read. It shares none of the simulator's accounting and knows nothing of reservations: it adds up
what would really run on each facility and link, with no failure and under each single risk.
"""

from lcsvne.simulation.verify.audit import AuditResult, Fault, verify

__all__ = ["AuditResult", "Fault", "verify"]
