"""Servers on loopback: raw sockets, HiSLIP and VXI-11."""
