"""Files that the steps pass on and that users keep."""
