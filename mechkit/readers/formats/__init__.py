"""The formats that any problem can use: tables as text or data frames, and JSON."""
