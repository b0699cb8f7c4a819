"""A planner's four questions. `study` asks them all, and `answers` and `report` tell the result.

| Question | File |
|---|---|
| Where are we exposed? | `exposure` over a run, `impacts` at one moment |
| What holds us back? | `obstacles` |
| What should we buy? | `buying` chooses, `trials` measures, `evidence` holds requests out |
| How far can we grow? | `growth` |
"""
