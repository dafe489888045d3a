"""The kernel for plants in which each repair's end is known as soon as the component fails.

It takes a failure and its repair as one step. No repair is ever taken from a calendar: each node
just holds the time until which it is down.
"""
