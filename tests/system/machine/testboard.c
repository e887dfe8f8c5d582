// SPDX-License-Identifier: GPL-2.0
/* An SPI controller and two GPIO chips with nothing behind them, for the kernel's own spidev and
 * GPIO character devices to drive. /proc/testboard tells, in JSON, what they were made to do.
 *
 * The header's lines are inputs too, with pulls and interrupts. Writing "5 0" to /proc/testboard
 * wires line 5 to ground, "5 1" wires it to 3.3 V, and "5 z" leaves it to its pull.
 *
 * As on a Pi 5 with an early kernel, gpiochip0 is an internal chip and the header's comes later.
 * As on every Pi, an output keeps its level when the program that held it has gone.
 */
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#include <linux/spi/spi.h>

struct bank {
	struct gpio_chip chip;
	unsigned long outputs, levels, switches;
	unsigned long wired, wired_high, pulled_up, unmasked;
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

#define BANK_OF(gpio_chip) container_of(gpio_chip, struct bank, chip)

static int get(struct gpio_chip *chip, unsigned int line)
{
	struct bank *bank = BANK_OF(chip);

	if (test_bit(line, &bank->outputs))
		return test_bit(line, &bank->levels);
	return test_bit(line, test_bit(line, &bank->wired) ? &bank->wired_high : &bank->pulled_up);
}

static void set(struct gpio_chip *chip, unsigned int line, int high)
{
	struct bank *bank = BANK_OF(chip);

	bank->switches += test_bit(line, &bank->levels) != !!high;
	assign_bit(line, &bank->levels, high);
}

static int input(struct gpio_chip *chip, unsigned int line)
{
	clear_bit(line, &BANK_OF(chip)->outputs);
	return 0;
}

static int output(struct gpio_chip *chip, unsigned int line, int high)
{
	set_bit(line, &BANK_OF(chip)->outputs);
	set(chip, line, high);
	return 0;
}

/* It takes only pulls. So the kernel debounces in software, as it does for a Pi 4. */
static int configure(struct gpio_chip *chip, unsigned int line, unsigned long config)
{
	enum pin_config_param what = pinconf_to_config_param(config);

	if (what != PIN_CONFIG_BIAS_PULL_UP && what != PIN_CONFIG_BIAS_PULL_DOWN &&
	    what != PIN_CONFIG_BIAS_DISABLE)
		return -ENOTSUPP;
	assign_bit(line, &BANK_OF(chip)->pulled_up, what == PIN_CONFIG_BIAS_PULL_UP);
	return 0;
}

#define BANK(name) { .chip = { \
	.label = name, .owner = THIS_MODULE, .base = -1, .ngpio = 28, .set_config = configure, \
	.get = get, .set = set, .direction_input = input, .direction_output = output } }

static struct bank internal = BANK("gpio-brcmstb"), header = BANK("pinctrl-rp1");

static void mask(struct irq_data *irq)
{
	clear_bit(irqd_to_hwirq(irq), &header.unmasked);
}

static void unmask(struct irq_data *irq)
{
	set_bit(irqd_to_hwirq(irq), &header.unmasked);
}

static int set_type(struct irq_data *irq, unsigned int type)
{
	return type == IRQ_TYPE_EDGE_BOTH ? 0 : -EINVAL;
}

static const struct irq_chip interrupts = {
	.name = "testboard", .flags = IRQCHIP_IMMUTABLE,
	.irq_mask = mask, .irq_unmask = unmask, .irq_set_type = set_type,
};

static ssize_t wire(struct file *file, const char __user *written, size_t size, loff_t *at)
{
	char text[8] = "", to;
	unsigned int line;
	int before;

	if (size >= sizeof(text) || copy_from_user(text, written, size))
		return -EINVAL;
	if (sscanf(text, "%u %c", &line, &to) != 2 || line >= header.chip.ngpio)
		return -EINVAL;
	before = get(&header.chip, line);
	assign_bit(line, &header.wired_high, to == '1');
	assign_bit(line, &header.wired, to != 'z');
	if (get(&header.chip, line) != before && test_bit(line, &header.unmasked))
		generic_handle_domain_irq_safe(header.chip.irq.domain, line);
	return size;
}

static int show(struct seq_file *file, void *unused)
{
	seq_printf(file, "{\"header\": %lu, \"switches\": %lu, \"internal\": %lu, ",
		   header.levels, header.switches, internal.levels);
	seq_printf(file, "\"transfers\": %lu, \"resizes\": %lu, ", transfers, resizes);
	seq_printf(file, "\"length\": %u, \"hz\": %u, ", length, hz);
	seq_printf(file, "\"zeros\": %u, \"head\": \"%32phN\"}\n", zeros, head);
	return 0;
}

static int open(struct inode *inode, struct file *file)
{
	return single_open(file, show, NULL);
}

static const struct proc_ops operations = {
	.proc_open = open, .proc_read = seq_read, .proc_release = single_release, .proc_write = wire,
};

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
	gpio_irq_chip_set_chip(&header.chip.irq, &interrupts);
	header.chip.irq.handler = handle_simple_irq;
	if (spi_register_controller(bus) || !spi_new_device(bus, &strip) ||
	    gpiochip_add_data(&internal.chip, NULL) || gpiochip_add_data(&header.chip, NULL))
		return -ENODEV;
	proc_create("testboard", 0644, NULL, &operations);
	return 0;
}
module_init(start);
MODULE_LICENSE("GPL");
