"""A planner's questions. `study` asks them, and `answers`, `report` and `brief` tell the result.

| Question | File |
|---|---|
| Who misses their target? | `assessment`, from the failures that `outages` goes through |
| Where are we exposed? | `exposure` over a run, `impacts` at one moment |
| What holds us back? | `obstacles` |
| What should we buy? | `choosing`, with `serving` (customers), `buying` (upgrades) and `laying` |
| What does that gain? | `trials` measures, `evidence` holds requests out |
| How far can we grow? | `growth` |
"""
