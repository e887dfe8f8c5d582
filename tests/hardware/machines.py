"""A folder that stands in for a Raspberry Pi."""

from hardware.machine import Machine

PI_3, PI_4, PI_5 = (f"Raspberry Pi {number} Model B Rev 1.2" for number in (3, 4, 5))


class Board(Machine):
    def __init__(self, root, model):
        super().__init__(root)
        self.root = root
        self.write("/proc/device-tree/model", model + "\0")

    def write(self, path, text=""):
        (file := self.root / path.lstrip("/")).parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text.encode())
        return file

    def remove(self, path):
        (self.root / path.lstrip("/")).unlink()

    def chips(self, labels):
        for number, label in labels.items():
            self.write(f"/dev/gpiochip{number}", label)

    def gpio_label(self, path):
        return self.read(path) or None
