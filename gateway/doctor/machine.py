from hardware.machine import Machine

__all__ = ["Machine"]
