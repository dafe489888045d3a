"""The discrete-event solver: one history at a time, one event at a time, for any model.

``state`` and ``node_state`` hold its records, which ``lowering`` and ``node_lowering`` fill.
``kernel`` is the entry point. Each feature has a file, and joins a history at these points:

- ``start.reset_history``, to reset its state;
- ``event_loop._take_other_event``, for the events of its own timers;
- ``failures.fail`` and ``failures.finish_repair``, to react to a component;
- ``propagation._update_gate``, for a kind of node;
- ``event_loop.finish_event``, to react once an event's effects are complete;
- ``kernel._tally_history``, to add its results.

A feature flag of ``state`` guards each of these calls, and ``event_loop.advance`` compiles the loop
for the commonest sets of flags without the calls that they do not need.
"""
