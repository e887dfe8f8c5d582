from hardware.machine.pi import find_pi

__all__ = ["find_pi"]
