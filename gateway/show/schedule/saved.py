"""The state file that says when a client overruled the schedule, so that a restart keeps that."""

from gateway.state.model import StateModel


class SavedSchedule(StateModel):
    """The content of `schedule.json`. It changes with the first command after an entry."""

    stem = "schedule"
    holds = "the schedule's state"
    fault_name = "schedule"

    spoken_at: float | None = None
    """`ScheduleState.last_command_at`, under its released name."""
