/* Gives any program a /dev/pio0 that records what it is asked. pio.py reads the record.
 *
 *   FAKE_PIO          the file to append to: a `struct record`, the call's struct, and any frame
 *   $FAKE_PIO.fail    while this file exists, transfers fail with EIO
 *   $FAKE_PIO.old     while this file exists, the calls with 32-bit sizes are unknown
 *   $FAKE_PIO.blocks  while this file exists, a transfer returns once its last word is in the FIFO,
 *                     as rp1_pio_sm_tx_user does in Linux commit f467963. Otherwise it returns at
 *                     once, as in 02ac2f2.
 *   $FAKE_PIO.full    while this file exists, others have all four state machines
 *
 * The calls' numbers and sizes are those of rp1_pio_if.h in raspberrypi/utils, on a 64-bit system.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define MAX_FD 4096
#define FIFO_WORDS 16
#define CLOCK_NS 5
#define CLOSE 0
#define CONFIG_XFER 0x40086600
#define XFER_DATA 0x40106601
#define XFER_DATA32 0x40106602
#define CONFIG_XFER32 0x400c6603
#define ADD_PROGRAM 0x4044660b
#define SM_CLAIM 0x40026614
#define SM_IS_CLAIMED 0x40026616
#define SM_INIT 0x4014661e
#define SM_SET_PINS 0x400c6623
#define SM_SET_PINDIRS 0x400c6624
#define SM_SET_ENABLED 0x40046625
#define GPIO_SET_FUNCTION 0x40046633
#define GPIO_SET_OUTOVER 0x40046635

struct record {
    uint64_t at_ns;
    uint32_t request, result, length;
} __attribute__((packed));

static struct client {
    uint32_t is_open, machines, places, ticks_per_word, divider;
} clients[MAX_FD], taken;

static struct client *client(int fd) {
    return fd >= 0 && fd < MAX_FD && clients[fd].is_open ? &clients[fd] : NULL;
}

static int refuse(int error) {
    errno = error;
    return -1;
}

static int flag(const char *suffix) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.%s", getenv("FAKE_PIO"), suffix);
    return !access(path, F_OK);
}

static int record(int fd, uint32_t request, int result, void *arg, void *frame, size_t length) {
    struct timespec at;
    clock_gettime(CLOCK_MONOTONIC, &at);
    struct record head = {at.tv_sec * 1000000000ull + at.tv_nsec, request, result, length};
    struct iovec parts[] = {{&head, sizeof head}, {arg, _IOC_SIZE(request)}, {frame, length}};
    return writev(fd, parts, 3) < 0 ? -1 : result;
}

int open64(const char *path, int flags, ...) {
    va_list more;
    va_start(more, flags);
    int mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(more, int) : 0;
    va_end(more);
    if (strcmp(path, "/dev/pio0")) return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
    int fd = syscall(SYS_openat, AT_FDCWD, getenv("FAKE_PIO"), flags | O_APPEND);
    if (fd >= 0 && fd < MAX_FD) clients[fd] = (struct client){.is_open = 1};
    return fd;
}

int open(const char *path, int flags, ...) __attribute__((alias("open64")));

int close(int fd) {
    struct client *own = client(fd);
    if (own) {
        record(fd, CLOSE, own->machines, NULL, NULL, 0);
        taken.machines &= ~own->machines;
        taken.places &= ~own->places;
        own->is_open = 0;
    }
    return syscall(SYS_close, fd);
}

/* Takes the highest free run of `count` bits among `all`, so that nothing relies on getting 0. */
static int take(uint32_t *everyones, uint32_t *own, int count, int all) {
    for (int first = all - count; first >= 0; first--) {
        uint32_t run = ((1ull << count) - 1) << first;
        if (!(*everyones & run)) {
            *everyones |= run;
            *own |= run;
            return first;
        }
    }
    return refuse(EPERM); /* the driver passes on the firmware's -1 */
}

/* How long the loop that ends a program takes. It is taken to read one word each time round. */
static uint32_t ticks_per_word(const uint16_t *program, int count) {
    uint32_t ticks = 0;
    for (int at = program[count - 1] & 31; at < count; at++) ticks += 1 + (program[at] >> 8 & 31);
    return ticks;
}

static int transfer(int fd, uint32_t request, void *arg, size_t length) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    int result = record(fd, request, 0, arg, ((void **)arg)[1], length);
    if (flag("blocks") && length / 4 > FIFO_WORDS) {
        uint64_t word_ns = clients[fd].ticks_per_word * clients[fd].divider * CLOCK_NS;
        uint64_t ns = until.tv_nsec + (length / 4 - FIFO_WORDS) * word_ns;
        until = (struct timespec){until.tv_sec + ns / 1000000000, ns % 1000000000};
        while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) continue;
    }
    return result;
}

int ioctl(int fd, unsigned long request, ...) {
    va_list more;
    va_start(more, request);
    void *arg = va_arg(more, void *);
    va_end(more);
    struct client *own = client(fd);
    if (!own) return syscall(SYS_ioctl, fd, request, arg);

    uint16_t *halves = arg;
    int result = 0;
    if ((request == XFER_DATA32 || request == CONFIG_XFER32) && flag("old"))
        return refuse(EOPNOTSUPP);
    switch (request) {
    case XFER_DATA:
    case XFER_DATA32:
        if (flag("fail")) return refuse(EIO);
        return transfer(fd, request, arg, request == XFER_DATA ? halves[2] : ((uint32_t *)arg)[1]);
    case SM_IS_CLAIMED: return flag("full") || taken.machines & halves[0];
    case SM_CLAIM:
        result = flag("full") ? refuse(EPERM) : take(&taken.machines, &own->machines, 1, 4);
        break;
    case ADD_PROGRAM:
        own->ticks_per_word = ticks_per_word(halves + 2, halves[0]);
        result = take(&taken.places, &own->places, halves[0], 32);
        break;
    case SM_INIT: own->divider = ((uint32_t *)arg)[1] >> 16; break;
    case CONFIG_XFER:
    case CONFIG_XFER32:
    case SM_SET_PINS:
    case SM_SET_PINDIRS:
    case SM_SET_ENABLED:
    case GPIO_SET_OUTOVER:
    case GPIO_SET_FUNCTION: break;
    default: return refuse(EINVAL);
    }
    return result < 0 ? -1 : record(fd, request, result, arg, NULL, 0);
}
