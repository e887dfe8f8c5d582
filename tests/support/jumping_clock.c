/* Shifts a program's wall clock by as many days as the file $JUMPING_CLOCK has bytes, less 1000. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *time) {
    struct stat file;
    int result = syscall(SYS_clock_gettime, clock, time);
    if (clock == CLOCK_REALTIME && !stat(getenv("JUMPING_CLOCK"), &file))
        time->tv_sec += (file.st_size - 1000) * 86400;
    return result;
}
