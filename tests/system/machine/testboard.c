// SPDX-License-Identifier: GPL-2.0
/* An SPI controller and two GPIO chips with nothing behind them, for the kernel's own spidev and
 * GPIO character devices to drive. /proc/testboard tells, in JSON, what they were made to do.
 *
 * As on a Pi 5 with an early kernel, gpiochip0 is an internal chip and the header's comes later.
 * As on every Pi, an output keeps its level when the program that held it has gone.
 */
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#include <linux/spi/spi.h>

struct bank {
	struct gpio_chip chip;
	unsigned long levels, switches;
};

static unsigned long transfers, resizes; /* those of another length than the one before */
static unsigned int length, hz, zeros;
static u8 head[32]; /* of the last transfer, after its leading zeros */

static int transfer(struct spi_controller *bus, struct spi_device *strip, struct spi_transfer *t)
{
	const u8 *data = t->tx_buf ? memchr_inv(t->tx_buf, 0, t->len) : NULL;

	transfers++;
	resizes += length != t->len;
	length = t->len;
	hz = t->speed_hz;
	zeros = data ? data - (const u8 *)t->tx_buf : length;
	memset(head, 0, sizeof(head));
	if (data)
		memcpy(head, data, min_t(size_t, length - zeros, sizeof(head)));
	fsleep(div_u64(8ULL * USEC_PER_SEC * t->len, hz)); /* the time on the wire */
	return 0;
}

static int get(struct gpio_chip *chip, unsigned int line)
{
	return test_bit(line, &container_of(chip, struct bank, chip)->levels);
}

static void set(struct gpio_chip *chip, unsigned int line, int high)
{
	struct bank *bank = container_of(chip, struct bank, chip);

	bank->switches += get(chip, line) != !!high;
	assign_bit(line, &bank->levels, high);
}

static int input(struct gpio_chip *chip, unsigned int line)
{
	return 0;
}

static int output(struct gpio_chip *chip, unsigned int line, int high)
{
	set(chip, line, high);
	return 0;
}

#define BANK(name) { .chip = { \
	.label = name, .owner = THIS_MODULE, .base = -1, .ngpio = 28, \
	.get = get, .set = set, .direction_input = input, .direction_output = output } }

static struct bank internal = BANK("gpio-brcmstb"), header = BANK("pinctrl-rp1");

static int show(struct seq_file *file, void *unused)
{
	seq_printf(file, "{\"header\": %lu, \"switches\": %lu, \"internal\": %lu, ",
		   header.levels, header.switches, internal.levels);
	seq_printf(file, "\"transfers\": %lu, \"resizes\": %lu, ", transfers, resizes);
	seq_printf(file, "\"length\": %u, \"hz\": %u, ", length, hz);
	seq_printf(file, "\"zeros\": %u, \"head\": \"%32phN\"}\n", zeros, head);
	return 0;
}

static int __init start(void)
{
	/* One of the names that spidev binds to. */
	struct spi_board_info strip = { .modalias = "dh2228fv", .max_speed_hz = 125000000 };
	struct platform_device *board = platform_device_register_simple("testboard", -1, NULL, 0);
	struct spi_controller *bus;

	if (IS_ERR(board))
		return PTR_ERR(board);
	bus = spi_alloc_master(&board->dev, 0);
	if (!bus)
		return -ENOMEM;
	bus->bus_num = 0;
	bus->num_chipselect = 1;
	bus->mode_bits = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH;
	bus->transfer_one = transfer;
	internal.chip.parent = header.chip.parent = &board->dev;
	if (spi_register_controller(bus) || !spi_new_device(bus, &strip) ||
	    gpiochip_add_data(&internal.chip, NULL) || gpiochip_add_data(&header.chip, NULL))
		return -ENODEV;
	proc_create_single("testboard", 0444, NULL, show);
	return 0;
}
module_init(start);
MODULE_LICENSE("GPL");
