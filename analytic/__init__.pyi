from .effort import OutOfReach as OutOfReach
