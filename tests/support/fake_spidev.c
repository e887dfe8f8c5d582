/* Makes a regular file named spidevB.C behave like a Linux spidev device, for any program.
 *
 *   cc -O2 -shared -fPIC -o fake_spidev.so fake_spidev.c -ldl
 *   touch spidev0.0; LD_PRELOAD=$PWD/fake_spidev.so PROGRAM
 *
 * Each transfer is appended to that file: a `struct record`, then the bytes. wire.py reads it.
 *   FAKE_SPIDEV_BUFSIZ   the kernel's transfer limit (default 4096); larger ones get EMSGSIZE
 *   FAKE_SPIDEV_INSTANT  if set, a transfer returns at once instead of taking its wire time
 *   <device>.fail        while this file exists, transfers fail with EIO
 *   <device>.hang        while this file exists, transfers block
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define MAX_FD 4096
#define NS_PER_S 1000000000ull
#define RASPBERRY_PI_CLOCK_HZ 125000000

struct record {
    uint64_t start_ns;
    uint32_t clock_hz, mode, length;
} __attribute__((packed));

static struct device {
    char *path;
    uint32_t clock_hz, mode;
} devices[MAX_FD];

static struct device *device(int fd) {
    return fd >= 0 && fd < MAX_FD && devices[fd].path ? &devices[fd] : NULL;
}

static size_t bufsiz(void) {
    const char *text = getenv("FAKE_SPIDEV_BUFSIZ");
    return text ? strtoul(text, NULL, 10) : 4096;
}

static int refuse(int error) {
    errno = error;
    return -1;
}

/* A descriptor that reads as the spidev module's bufsiz parameter, or -1 for any other path. */
static int open_bufsiz(const char *path) {
    if (strcmp(path, "/sys/module/spidev/parameters/bufsiz")) return -1;
    int fd = memfd_create("bufsiz", MFD_CLOEXEC);
    dprintf(fd, "%zu\n", bufsiz());
    lseek(fd, 0, SEEK_SET);
    return fd;
}

static int is_device(const char *path) {
    unsigned bus, chip;
    char more;
    return sscanf(basename(path), "spidev%u.%u%c", &bus, &chip, &more) == 2;
}

static int open_any(const char *path, int flags, va_list more) {
    int mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(more, int) : 0;
    int fd = open_bufsiz(path), fake = is_device(path);
    if (fd >= 0) return fd;
    fd = syscall(SYS_openat, AT_FDCWD, path, fake ? flags | O_APPEND : flags, mode);
    if (fake && fd >= 0 && fd < MAX_FD)
        devices[fd] = (struct device){.path = strdup(path), .clock_hz = RASPBERRY_PI_CLOCK_HZ};
    return fd;
}

#define OPEN(name)                               \
    int name(const char *path, int flags, ...) { \
        va_list more;                            \
        va_start(more, flags);                   \
        int fd = open_any(path, flags, more);    \
        va_end(more);                            \
        return fd;                               \
    }
OPEN(open)
OPEN(open64)
int __open_2(const char *path, int flags) { return open(path, flags); }
int __open64_2(const char *path, int flags) { return open(path, flags); }

#define FOPEN(name)                                                          \
    FILE *name(const char *path, const char *mode) {                         \
        int fd = open_bufsiz(path);                                          \
        FILE *(*real)(const char *, const char *) = dlsym(RTLD_NEXT, #name); \
        return fd >= 0 ? fdopen(fd, "r") : real(path, mode);                 \
    }
FOPEN(fopen)
FOPEN(fopen64)

int close(int fd) {
    if (device(fd)) {
        free(devices[fd].path);
        devices[fd].path = NULL;
    }
    return syscall(SYS_close, fd);
}

static ssize_t transfer(int fd, const void *data, size_t length, uint32_t clock_hz) {
    /* Copies, because another thread may close the device while this one hangs. */
    char hang[PATH_MAX], fail[PATH_MAX];
    snprintf(hang, sizeof hang, "%s.hang", devices[fd].path);
    snprintf(fail, sizeof fail, "%s.fail", devices[fd].path);
    if (length > bufsiz()) return refuse(EMSGSIZE);
    while (!access(hang, F_OK)) usleep(2000);
    if (!device(fd)) return refuse(EBADF);
    if (!access(fail, F_OK)) return refuse(EIO);

    struct timespec at;
    clock_gettime(CLOCK_MONOTONIC, &at);
    struct record head = {at.tv_sec * NS_PER_S + at.tv_nsec, clock_hz, devices[fd].mode, length};
    struct iovec parts[] = {{&head, sizeof head}, {(void *)data, length}};
    if (writev(fd, parts, 2) < 0) return -1;
    if (!getenv("FAKE_SPIDEV_INSTANT")) {
        uint64_t end_ns = head.start_ns + length * 8 * NS_PER_S / clock_hz;
        at = (struct timespec){end_ns / NS_PER_S, end_ns % NS_PER_S};
        while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &at, NULL) == EINTR) {}
    }
    return length;
}

ssize_t write(int fd, const void *data, size_t length) {
    if (!device(fd)) return syscall(SYS_write, fd, data, length);
    return transfer(fd, data, length, devices[fd].clock_hz);
}

static int message(int fd, const struct spi_ioc_transfer *each, size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++) total += each[i].len;
    if (total > bufsiz()) return refuse(EMSGSIZE);
    for (size_t i = 0; i < count; i++) {
        uint32_t clock_hz = each[i].speed_hz ? each[i].speed_hz : devices[fd].clock_hz;
        const void *data = (const void *)(uintptr_t)each[i].tx_buf;
        if (data && transfer(fd, data, each[i].len, clock_hz) < 0) return -1;
    }
    return total;
}

int ioctl(int fd, unsigned long request, ...) {
    va_list more;
    va_start(more, request);
    void *arg = va_arg(more, void *);
    va_end(more);
    struct device *dev = device(fd);
    if (!dev || _IOC_TYPE(request) != SPI_IOC_MAGIC) return syscall(SYS_ioctl, fd, request, arg);
    if (_IOC_NR(request) == 0)
        return message(fd, arg, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));

    uint8_t *byte = arg;
    uint32_t *word = arg;
    switch ((uint32_t)request) {
    case SPI_IOC_RD_MODE: *byte = dev->mode; return 0;
    case SPI_IOC_WR_MODE: dev->mode = *byte; return 0;
    case SPI_IOC_RD_MODE32: *word = dev->mode; return 0;
    case SPI_IOC_WR_MODE32: dev->mode = *word; return 0;
    case SPI_IOC_RD_BITS_PER_WORD: *byte = 8; return 0;
    case SPI_IOC_WR_BITS_PER_WORD: return *byte == 8 || *byte == 0 ? 0 : refuse(EINVAL);
    case SPI_IOC_RD_MAX_SPEED_HZ: *word = dev->clock_hz; return 0;
    case SPI_IOC_WR_MAX_SPEED_HZ:
        if (!*word) return refuse(EINVAL);
        dev->clock_hz = *word;
        return 0;
    }
    return refuse(EINVAL);
}

/* With FAKE_OWN_MACHINE set, a gateway's named locks are its own, as they would be on a real Pi.
 * Otherwise two tests that each emulate a /dev/spidev0.0 would lock each other out. */
int bind(int fd, const struct sockaddr *address, socklen_t size) {
    static const char lock[] = "\0pixelgate";
    struct sockaddr_un own = {0};
    if (getenv("FAKE_OWN_MACHINE") && address->sa_family == AF_UNIX && size <= sizeof own) {
        address = memcpy(&own, address, size);
        if (!memcmp(own.sun_path, lock, sizeof lock - 1))
            snprintf(own.sun_path + 1, sizeof lock - 1, "%09d", getpid());
    }
    return syscall(SYS_bind, fd, address, size);
}
