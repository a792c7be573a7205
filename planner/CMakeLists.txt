# Each folder uses only those listed before it.
