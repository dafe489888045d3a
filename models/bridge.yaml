simcore: 1
name: Bridge network
description: Two routes and a tie between them, which no series and parallel blocks can draw.

#        +--Line.1-- a --Line.4--+
#   in --+         Line.3        +-- out
#        +--Line.2-- b --Line.5--+
components:
  Line: {count: 5, reliability: 0.9}

structure:
  network:
    source: in
    sink: out
    links:                 # each carries both ways
      - [in, a, Line.1]
      - [in, b, Line.2]
      - [a, b, Line.3]
      - [a, out, Line.4]
      - [b, out, Line.5]

# Closed form, with p = 0.9: 2p^2 + 2p^3 - 5p^4 + 2p^5.
expected:
  reliability: 0.9784800
