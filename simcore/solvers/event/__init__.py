"""The discrete-event solver: one history at a time, one event at a time, for any model.

``state``, ``node_state`` and ``flow_state`` hold its records, which the files named ``lowering``
fill. ``kernel`` is the entry point. Each feature has a file, and joins a history at these points:

- ``start.reset_history``, to reset its state;
- ``event_loop._take_other_event``, for the events of its own timers;
- ``failures.stop_working`` and ``failures.resume_working``, to react to a component. In a model
  with production, ``lone_outages`` calls them too, and passes by the two points that follow;
- ``propagation._update_gate`` and, in a model with production, ``flow._react``, for a kind of node;
- ``event_loop.finish_event``, to react once an event's effects are complete;
- ``warm_up.start_counting``, to forget what it has counted before time zero;
- ``kernel._tally_history``, to add its results.

A feature flag of ``state`` guards each of these calls, and ``event_loop.advance`` compiles the loop
once more for plain production, without the calls that it does not need.

Rules 20 to 25 have no flags. They are in ``operations``, and join a history only at ``hooks``.
"""
