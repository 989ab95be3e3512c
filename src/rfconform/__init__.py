"""Conformance tests of 5G NR FDD transmitters."""
