# The keys of maintenance in format 1. Later versions must go on reading this file: never edit it.
simcore: 1
mission: 8760
downtime_cost: 500
spares:
  rotors: {stock: 2, lead_time: {uniform: {low: 200, high: 500}}}
components:
  Compressor:
    life: {weibull: {shape: 1.8, scale: 2500}}
    repair: {fixed: 48}
    restoration: 0.8
    preventive: {every: 4000, duration: {fixed: 6}}
    spare: rotors
    costs: {repair: 9000, preventive: 700}
  Filter:
    life: {weibull: {shape: 3, scale: 1500}}
    repair: {fixed: 8}
    restoration: {last_run: 0.5}
    preventive: {age: 900, duration: {fixed: 1}}
  Relief:
    life: {exponential: {rate: 5e-5}}
    repair: {fixed: 6}
    inspection: {every: 2000, first: 500, duration: {fixed: 2}}
    costs: {inspection: 40}
structure:
  series: [Compressor, Filter, Relief]
