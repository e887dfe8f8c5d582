"""The running gateway: listeners, the show, the scheduler and the commands."""
