"""The bodies that hold a trim. Each is a `Body`: its ducts, and the limits that its size sets."""
