"""The compiled code, and the records that it works on."""
