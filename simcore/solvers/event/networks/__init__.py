"""Networks: their maximum flow, and the links on their minimum cuts (rule 14).

Without production, a working link carries any amount, and a network fails when it carries nothing.
A change to one link seldom costs a pass over all of them:

- ``cut_tree`` takes a long, narrow network, such as a ring or a ladder, in logarithmic time;
- ``augmenting`` takes any other, such as a mesh. It keeps a flow, and reroutes it near the change.

Without production, ``chains`` first merges links in series, which leaves two of a ring.
The rest of the kernel calls only ``changes``.
"""
