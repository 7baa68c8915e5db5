"""Many cases, here or on a cluster. All that a batch knows is in its folder, so any process can take it up."""
