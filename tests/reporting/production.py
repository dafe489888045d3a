"""A plant of fixed times, whose figures can be worked out on paper.

The pump is down from 40 to 50, and the tank covers 5 h of that: 50 t are lost. The press leaks from
70, which loses 4 t/h for 10 h, and is then in repair for 2 h: 60 t are lost. The pump stops again
from 90, with 50 t more. That is 160 t of 1000.
"""

PLANT = """\
simcore: 1
name: Press line
time_unit: h
flow_unit: t/h
mission: 100
demand: 10
components:
  Pump: {capacity: 20, life: {fixed: 40}, repair: 10}
  Press:
    capacity: 12
    modes:
      jam: {life: {fixed: 500}, repair: 1}
      leak: {life: {fixed: 70}, logistic_delay: 10, repair: 2, output: 0.5}
blocks:
  Finishing: {series: [Press]}
structure:
  series: [Pump, {tank: {name: =Silo, volume: 50}}, Finishing]
"""

TRIP = """\
simcore: 1
mission: 1000
safety_function: true
components:
  Valve: {life: {exponential: {rate: 2.0e-5}}}
structure: Valve
"""
