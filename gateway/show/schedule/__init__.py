"""The schedule's rules. They are told the time, and read no clock."""
