"""The cycle solver, for models in which each repair's end is known as soon as the component fails.

It takes a failure and its repair as one step, so only failures go through the event queue. Each
node holds the time until which it is down.
"""
