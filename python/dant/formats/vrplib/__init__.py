"""The text formats of benchmark instances: VRPLIB, and the older ones of Solomon, Cordeau, and Li
and Lim."""
