"""The cycle solver, for plain trees of components that fail, or are renewed, and come back.

A step takes a component's stop together with its return, so the calendar holds little but stops,
and each gate holds the key until which it is down. Several histories take their steps side by side,
on vector instructions. What is seldom needed is then done for one history at a time.

| a pass of `step.py` | is in |
|---|---|
| draws each stop's duration, and the life after it | `draws.py` |
| books the crew, and schedules the component's next stop | `stops.py`, `crews.py` |
| follows, singly, what that cannot settle | `queues.py`, `standby.py`, `gates.py` |
| finds each history's next event | `calendar.py` |
| counts any outage up to that event | `outages.py` |
"""
